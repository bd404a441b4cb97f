"""The control charts, one by one and side by side."""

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


def lead_first(result: tocsin.Result) -> list[tocsin.ChartRun]:
    lead = result.lead.chart.code
    return sorted(result.charts.values(), key=lambda run: run.chart.code != lead)


def control_chart(result: tocsin.Result, run: tocsin.ChartRun, *, height: int = 180) -> Figure:
    """One chart's cumulative sum, its threshold and its alarms."""
    dates = result.periods["date"]
    x, window = timeline.days(dates), timeline.monitored_window(result)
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
    heights = np.concatenate([run.values, run.thresholds])
    top = float(heights[np.isfinite(heights)].max(initial=0)) or 1.0
    return figure(
        [statistic, threshold, *_warnings(result, run), marks.with_kinds(alarms, run)],
        height=height,
        margin={"l": 56, "r": 12, "t": 18, "b": 42},
        xaxis=timeline.time_axis(window, result.frequency),
        yaxis=axis(str(statistic["name"]), range=[0, top * HEADROOM], nticks=4),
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


def alarm_strip(result: tocsin.Result) -> Figure:
    """A row for each chart, with a mark for each of its warnings and alarms."""
    runs = lead_first(result)
    warnings = [
        ("Warning", at, run, run.warnings, marks.WARNING_MARKER) for at, run in enumerate(runs)
    ]
    solid = ALARM_MARKER | {"line": {"width": 0}}
    alarms = [("Alarm", at, run, run.alarms, solid) for at, run in enumerate(runs)]
    rows = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": run.chart.code if kind == "Alarm" else f"{run.chart.code} warning",
            "x": timeline.days(result.periods["date"][flags]),
            "y": [position] * int(flags.sum()),
            "marker": marker,
            "hovertemplate": f"{kind}: {run.chart.name}<br>%{{x}}<extra></extra>",
        }
        for kind, position, run, flags, marker in warnings + alarms
    ]
    for place, run in enumerate(runs, start=len(warnings)):
        hover = f"Alarm: {run.chart.name}<br>%{{x}}: %{{customdata}}<extra></extra>"
        rows[place] = marks.with_kinds(rows[place], run) | {"hovertemplate": hover}
    names = [f"<b>{runs[0].chart.code}</b>", *(run.chart.code for run in runs[1:])]
    window = timeline.monitored_window(result)
    # Plotly draws no axes for a figure whose traces are all empty.
    anchor = {"type": "scatter", "x": [window[0]], "y": [0], "opacity": 0, "hoverinfo": "skip"}
    return figure(
        [*rows, anchor],
        height=60 + 21 * len(runs),
        margin={"l": 56, "r": 12, "t": 18, "b": 42},
        xaxis=timeline.time_axis(window, result.frequency),
        yaxis=axis(
            range=[len(runs) - 0.4, -0.6],
            tickvals=list(range(len(runs))),
            ticktext=names,
            ticklabelstandoff=8,
            gridcolor=COLOURS["line"],
        ),
        shapes=timeline.shading(result),
        hovermode="closest",
    )
