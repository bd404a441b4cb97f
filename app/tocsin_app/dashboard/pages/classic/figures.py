"""The classic chart, and the counts behind it."""

import pandas as pd

from tocsin import ClassicResult
from tocsin.nouns import per_period
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import (
    ALARM_MARKER,
    Figure,
    Trace,
    axis,
    figure,
    line,
    numbers,
)


def counts(result: ClassicResult, noun: str | None) -> Figure:
    periods = result.periods
    needed = line("muted", 1, dash="2px,3px", shape="hvh")
    traces = [
        _series(periods, "observed", "Observed", line("observed", 1.2), ",.0f"),
        _series(periods, "expected", "Expected", line("accent", 1.8), ",.2f"),
        _series(periods, "needed", "Needed to alarm", needed, ",.0f"),
        _alarms(periods, "observed"),
    ]
    return _over_time(result, traces, per_period(noun, result.frequency.unit), 280)


def statistic(result: ClassicResult) -> Figure:
    periods = result.periods.assign(h=result.chart.h)
    traces = [
        _series(periods, "statistic", "CUSUM", line("accent", 1.4), ",.2f"),
        _series(periods, "h", "Threshold h", line("ink", 1.1, dash="5px,4px"), ",.2f"),
        _alarms(periods, "statistic"),
    ]
    return _over_time(result, traces, "CUSUM", 230)


def _over_time(result: ClassicResult, traces: list[Trace], title: str, height: int) -> Figure:
    return figure(
        traces,
        height=height,
        showlegend=True,
        hovermode="x unified",
        hoverdistance=1,
        xaxis=timeline.axis_around(result.periods["date"], result.frequency),
        yaxis=axis(title, rangemode="tozero"),
    )


def _series(periods: pd.DataFrame, column: str, name: str, look: Trace, digits: str) -> Trace:
    return look | {
        "name": name,
        "x": timeline.days(periods["date"]),
        "y": numbers(periods[column]),
        "hovertemplate": f"%{{y:{digits}}}",
    }


def _alarms(periods: pd.DataFrame, column: str) -> Trace:
    marker = ALARM_MARKER | {"size": 8}
    return timeline.marked("Alarm", periods[periods["alarm"]], marker, column) | {
        "cliponaxis": False
    }
