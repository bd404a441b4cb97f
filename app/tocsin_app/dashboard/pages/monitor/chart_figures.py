"""The figure of a control chart."""

import numpy as np

import tocsin
from tocsin_app.dashboard.figures import marks, timeline
from tocsin_app.dashboard.figures.style import (
    ALARM_MARKER,
    HEADROOM,
    Figure,
    Trace,
    axis,
    figure,
    line,
    numbers,
    points,
)
from tocsin_app.reports.formatting import percent, short_date
from tocsin_app.theme import COLOURS


def control_chart(result: tocsin.Result, run: tocsin.ChartRun, window: timeline.Window) -> Figure:
    """One chart's cumulative sum, its threshold and its alarms."""
    dates = result.periods["date"]
    x, shown = timeline.days(dates), dates.between(*window).to_numpy()
    statistic = line("accent", 1.4) | {
        "name": "Cumulative sum",
        "x": x,
        "y": numbers(run.values),
        "mode": "lines" if len(x) > 31 else "lines+markers",
        "marker": {"size": 4},
        "fill": "tozeroy",
        "fillcolor": COLOURS["band"],
        "hovertemplate": "%{y:,.2f}",
    }
    if run.rises is not None:
        starts = dates.iloc[run.onsets].dt.date
        statistic |= {
            "name": "Log likelihood ratio",
            "customdata": [
                f"{percent(rise)} since {short_date(day)}"
                for rise, day in zip(run.rises, starts, strict=True)
            ],
            "hovertemplate": "%{y:,.2f}: %{customdata}",
        }
    threshold = line("ink", 1.1, dash="5px,4px", shape="hv") | {
        "name": "Threshold",
        "x": x,
        "y": numbers(run.thresholds),
        "hovertemplate": "%{y:,.2f}",
    }
    if len(x) == 1:  # one point makes no line
        dash = {"symbol": "line-ew", "size": 16, "line": {"width": 1.5, "color": COLOURS["ink"]}}
        threshold |= {"mode": "markers", "marker": dash}
    alarmed = timeline.days(dates[run.alarms])
    alarms = points("Alarm", alarmed, run.values[run.alarms], ALARM_MARKER | {"size": 9})
    heights = np.concatenate([run.values[shown], run.thresholds[shown]])
    top = float(heights[np.isfinite(heights)].max(initial=0)) or 1.0
    is_lead = run is result.lead
    return figure(
        [statistic, threshold, *_warnings(result, run), marks.with_kinds(alarms, run)],
        height=170 if is_lead else 130,
        margin={"l": 56 if is_lead else 32, "r": 12, "t": 16, "b": 38},
        xaxis=timeline.time_axis(window, result.frequency),
        yaxis=axis(str(statistic["name"]) * is_lead, range=[0, top * HEADROOM], nticks=4),
        shapes=[*timeline.shading(result), *marks.refits(result)],
        hovermode="x unified",
        hoverdistance=1,
        meta={"fitHeight": True},
    )


def _warnings(result: tocsin.Result, run: tocsin.ChartRun) -> list[Trace]:
    if run.warning_limits is None:
        return []
    dates = result.periods["date"]
    limit = line("muted", 1.1, dash="1.5px,3px", shape="hv") | {
        "name": "Warning limit",
        "x": timeline.days(dates),
        "y": numbers(run.warning_limits),
        "hovertemplate": "%{y:,.2f}",
    }
    warned = timeline.days(dates[run.warnings])
    return [limit, points("Warning", warned, run.values[run.warnings], marks.WARNING_MARKER)]
