"""The counts as read, before any model."""

import numpy as np
import pandas as pd

import tocsin
from tocsin.nouns import per_period
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import HEADROOM, Figure, axis, figure, line, numbers


def as_read(counts: tocsin.Counts, noun: str | None) -> Figure:
    """The sum of the groups' known counts, with a gap where none is known."""
    by_group = pd.DataFrame(counts.grids()["count"], index=counts.groups or None)
    total = by_group.drop(list(counts.apart)).sum(min_count=1)
    trace = line("observed", 1) | {
        "name": "Count",
        "mode": "lines+markers",
        "marker": {"size": np.where(timeline.isolated(total), 4, 0).tolist(), "line": {"width": 0}},
        "x": timeline.days(counts.dates.to_series()),
        "y": numbers(total),
        "hovertemplate": "%{y:,.0f}",
    }
    step = pd.Timedelta(days=counts.frequency.days)
    window = str(counts.dates[0] - step), str(counts.dates[-1] + step)
    top = max(float(total.fillna(0).max()), 5) * HEADROOM
    return figure(
        [trace],
        height=220,
        margin={"l": 56, "r": 12, "t": 22, "b": 42},
        xaxis=timeline.time_axis(window, counts.frequency),
        yaxis=axis(per_period(noun, counts.frequency.unit), range=[0, top]),
        hovermode="x unified",
    )
