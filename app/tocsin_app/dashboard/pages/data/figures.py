"""The counts as read, before any model."""

import numpy as np
import pandas as pd

import tocsin
from tocsin.nouns import per_period
from tocsin_app.dashboard.figures import incomplete, timeline
from tocsin_app.dashboard.figures.counts import LEAST_HEIGHT
from tocsin_app.dashboard.figures.style import HEADROOM, Figure, Trace, axis, figure, line, numbers


def as_read(counts: tocsin.Counts, noun: str | None, tail: pd.DataFrame | None = None) -> Figure:
    """The sum of the groups' known counts, with a gap where none is known.

    `tail` is the nowcast of the periods that are incomplete.
    """
    by_group = pd.DataFrame(counts.grids()["count"], index=counts.groups or None)
    total = by_group.drop(list(counts.apart)).sum(min_count=1)
    top, last = float(total.fillna(0).max()), counts.dates[-1]
    late: list[Trace] = []
    if tail is not None and len(tail):
        top, last = float(np.nanmax([top, tail["upper"].max()])), tail["date"].iloc[-1]
        read = pd.DataFrame({"date": counts.dates, "observed": total})
        bars = tail.assign(observed=tail["observed"].fillna(total))
        total = total[: tail.index[0]]
        late = [
            incomplete.so_far(bars, counts.frequency),
            *incomplete.estimate(tail, read[: len(total)]),
        ]
    trace = line("observed", 1) | {
        "name": "Count",
        "mode": "lines+markers",
        "marker": {"size": np.where(timeline.isolated(total), 4, 0).tolist(), "line": {"width": 0}},
        "x": timeline.days(counts.dates[: len(total)].to_series()),
        "y": numbers(total),
        "hovertemplate": "%{y:,.0f}",
        "legendrank": 1,
    }
    step = pd.Timedelta(days=counts.frequency.days)
    window = str(counts.dates[0] - step), str(last + step)
    return figure(
        [trace, *late],
        height=260 if late else 220,
        showlegend=bool(late),
        margin={"l": 56, "r": 12, "t": 22, "b": 42},
        xaxis=timeline.time_axis(window, counts.frequency),
        yaxis=axis(
            per_period(noun, counts.frequency.unit), range=[0, max(top, LEAST_HEIGHT) * HEADROOM]
        ),
        hovermode="x unified",
        meta={"fitHeight": True, "leastHeight": LEAST_HEIGHT},
    )
