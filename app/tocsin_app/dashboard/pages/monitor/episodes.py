"""The table of episodes."""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin_app import assessments
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.reports.formatting import cases, decimal, percent, period


def card(result: tocsin.Result) -> Component:
    explanation = "The lead chart raised no alarm in the monitored period."
    listing = None
    if result.episodes:
        explanation = "Alarms close together form one episode. Choose one to zoom to it."
        if result.frequency.unit == "week":
            explanation += " A week is named by its first day."
        headings = ["Estimated onset", "First alarm", "Kind", "Last alarm", "End", "Observed"]
        headings += ["Expected", "Excess", "Above expected", "Charts that agree"]
        rows = [_episode(result, episode) for episode in reversed(result.episodes)]
        listing = ui.table("Episodes, latest first", headings, rows)
    downloads = [
        ui.download_button("All results (CSV)", "results"),
        ui.download_button("Episodes (CSV)", "episodes"),
    ]
    return ui.card("Episodes", explanation, listing, actions=downloads)


def _episode(result: tocsin.Result, episode: tocsin.Episode) -> Component:
    onset = period(episode.onset, result.frequency)
    name = [html.Button(onset, className="link", **ui.aria(label=f"Zoom to {onset}"))]
    ongoing = html.Span("Ongoing", className="badge badge-alarm") if episode.current else None
    return ui.row(
        html.Span([*name, ongoing]),
        period(episode.first_alarm, result.frequency),
        html.Span(assessments.kind_in_words(episode.kind), className="kind"),
        period(episode.last_alarm, result.frequency),
        "Still open" if episode.current else period(episode.end, result.frequency),
        decimal(episode.observed, 0),
        cases(episode.expected),
        cases(episode.excess, signed=True),
        percent(episode.excess_percent if episode.expected >= 1 else None),
        f"{episode.agreeing} of {len(result.charts)}",
        **ui.zoom(timeline.episode_window(result, episode)),
    )
