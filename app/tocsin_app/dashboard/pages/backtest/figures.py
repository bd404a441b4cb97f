"""The monitor on trial on past years."""

import pandas as pd

import tocsin
from tocsin.nouns import per_period
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import Figure, axis, bar, figure, line, numbers
from tocsin_app.dashboard.figures.timeline import expected_line
from tocsin_app.theme import COLOURS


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
    expected = expected_line(periods, "accent")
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
        yaxis=axis(per_period(results[0].settings.counted, frequency.unit), rangemode="tozero"),
        meta={"fitHeight": True},
    )


def seen_and_promised(backtest: tocsin.Backtest) -> Figure:
    table = backtest.to_frame().query("lead")
    bars = [
        bar("In known outbreaks", COLOURS["alarm"], table["in_outbreaks"]),
        bar("Other alarms", COLOURS["accent"], table["alarms"] - table["in_outbreaks"]),
        bar("Promised", "#c3ccd5", table["promised"]),
    ]
    return figure(
        [each | {"x": list(map(str, backtest.years))} for each in bars],
        height=230,
        showlegend=True,
        bargap=0.45,
        hovermode="x unified",
        xaxis=axis(type="category", showgrid=False),
        yaxis=axis("Alarms in the year"),
    )
