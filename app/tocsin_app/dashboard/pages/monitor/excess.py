"""An episode's excess as it built up."""

from dataclasses import replace

import pandas as pd
from dash.development.base_component import Component

import tocsin
from tocsin.monitoring.excess import cumulative_excess
from tocsin.nouns import DEFAULT_NOUN, how_many
from tocsin.system.curve import curve_of
from tocsin.wording import date_range
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import Figure, axis, band, figure, line, numbers
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import cases, period_span
from tocsin_app.theme import COLOURS

MAIN = "main"


def main_episode(result: tocsin.Result) -> tocsin.Episode:
    """The open one, or else the largest."""
    return max(result.episodes, key=lambda episode: (episode.current, episode.excess))


def in_words(result: tocsin.Result, episode: tocsin.Episode) -> str:
    total = cumulative_excess(result, episode).iloc[-1]
    return (
        f"{date_range(episode.onset, result.frequency.last_day(episode.end))}: "
        f"{how_many(episode.observed, result.settings.counted)} against "
        f"{cases(episode.expected)} expected, an excess of {cases(episode.excess)} "
        f"(95% interval {cases(total['lower'])} to {cases(total['upper'])})."
    )


def card(view: View, result: tocsin.Result) -> Component | None:
    if not result.episodes:
        return None
    main = main_episode(result)
    others = {str(each.onset): each for each in reversed(result.episodes) if each is not main}
    episode, chooser = others.get(view.choices["episode"], main), None
    if others:
        names = {
            key: period_span(each.onset, each.end, result.frequency)
            for key, each in ({MAIN: main} | others).items()
        }
        shown = replace(view, choices={"episode": MAIN}) if episode is main else view
        chooser = choices.bar(choices.select(shown, "episode", "Episode", names))
    drawn = _figure(result, cumulative_excess(result, episode))
    words, tail = in_words(result, episode), curve_of(result)[1]
    if len(tail) and tail["date"].iloc[0].date() <= episode.end:
        words += " That is of the reports so far, and more are to come."
    return ui.card(
        "Cumulative excess",
        words,
        chooser,
        ui.graph(drawn, view.analysis.dataset, "excess", "Cumulative excess", linked=False),
    )


def _figure(result: tocsin.Result, excess: pd.DataFrame) -> Figure:
    x = timeline.days(excess["date"])
    total = line("alarm", 2) | {
        "name": "Excess",
        "x": x,
        "y": numbers(excess["excess"]),
        "mode": "lines" if len(x) > 14 else "lines+markers",
        "hovertemplate": "%{y:,.0f}",
    }
    interval = band("95% interval", x, excess["lower"], excess["upper"], COLOURS["alarm-wash"])
    title = f"Excess {result.settings.counted or DEFAULT_NOUN}"
    return figure(
        [*interval, total],
        height=290,
        xaxis=timeline.axis_around(excess["date"], result.frequency) | {"fixedrange": True},
        yaxis=axis(title, rangemode="tozero", zeroline=True, zerolinecolor=COLOURS["line"]),
        showlegend=True,
        hovermode="x unified",
    )
