"""The monitor on trial: with an added outbreak, and on past years."""

import numpy as np
import numpy.typing as npt
import pandas as pd

import tocsin
from tocsin_app.figures import timeline
from tocsin_app.figures.style import Figure, Trace, axis, figure, line, numbers
from tocsin_app.theme import COLOURS

_CONTEXT = 14  # periods shown on either side of an outbreak


def outbreak(trial: tocsin.WhatIf) -> Figure:
    result = trial.result
    periods = result.periods.assign(added=trial.added, alarm=result.lead.alarms)
    during = np.flatnonzero(periods["date"].dt.date.between(trial.start, trial.end))
    shown = periods.iloc[max(during[0] - _CONTEXT, 0) : during[-1] + _CONTEXT + 1]
    x = timeline.days(shown["date"])
    bars = [
        _bars("Your counts", "#c3ccd5", shown["observed"] - shown["added"]) | {"x": x},
        _bars("Added", COLOURS["accent"], shown["added"]) | {"x": x},
    ]
    alarms = timeline.marked(f"{result.lead.chart.code} alarm", shown[shown["alarm"]])
    return figure(
        [*bars, _expected(shown, "ink"), alarms],
        height=290,
        showlegend=True,
        barmode="stack",
        hovermode="x unified",
        xaxis=timeline.axis_around(shown["date"], result.frequency),
        yaxis=axis(f"Cases a {result.frequency.unit}"),
    )


def past_years(backtest: tocsin.Backtest) -> Figure:
    results = list(backtest.years.values())
    periods = pd.concat([each.periods.assign(alarm=each.lead.alarms) for each in results])
    frequency = results[0].frequency
    # The whole calendar, so that a year which was not run is a gap.
    calendar = frequency.span(periods["date"].min(), periods["date"].max())
    periods = periods.set_index("date").reindex(calendar).reset_index()
    observed = line("observed", 0.8) | {
        "name": "Observed",
        "x": timeline.days(periods["date"]),
        "y": numbers(periods["observed"]),
        "opacity": 0.45,
    }
    expected = _expected(periods, "accent")
    if frequency is tocsin.Frequency.DAILY:  # over years, the weekday pattern would hide the counts
        week = periods["expected"].rolling(7, center=True).mean()
        expected |= {"name": "Expected, 7-day mean", "y": numbers(week)}
    return figure(
        [observed, expected, timeline.marked("Alarm", periods[periods["alarm"].eq(True)])],
        height=320,
        showlegend=True,
        hovermode="x unified",
        hoverdistance=1,
        xaxis=timeline.axis_around(periods["date"], frequency),
        yaxis=axis(f"Cases a {frequency.unit}", rangemode="tozero"),
        meta={"fitHeight": True},
    )


def seen_and_promised(backtest: tocsin.Backtest) -> Figure:
    table = backtest.to_frame().query("lead")
    episodes = pd.Series([len(result.episodes) for result in backtest.years.values()])
    bars = [
        _bars("Alarms", COLOURS["alarm"], table["alarms"]),
        _bars("Episodes", COLOURS["accent"], episodes),
        _bars("Promised", "#c3ccd5", table["promised"]),
    ]
    return figure(
        [each | {"x": list(map(str, backtest.years))} for each in bars],
        height=230,
        showlegend=True,
        bargap=0.45,
        hovermode="x unified",
        xaxis=axis(type="category", showgrid=False),
        yaxis=axis("Number in the year"),
    )


def _bars(name: str, colour: str, values: npt.ArrayLike) -> Trace:
    look = {"marker": {"color": colour}, "hovertemplate": "%{y:,.2~f}"}
    return {"type": "bar", "name": name, "y": numbers(values)} | look


def _expected(periods: pd.DataFrame, colour: str) -> Trace:
    return line(colour, 1.2) | {
        "name": "Expected",
        "x": timeline.days(periods["date"]),
        "y": numbers(periods["expected"]),
        "hovertemplate": "%{y:,.1f}",
    }
