"""The Monitor page: is there an alarm, and what is the evidence?"""

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.monitoring.design_notes import SMALL_MEAN
from tocsin.wording import counted
from tocsin_app import assessments
from tocsin_app.assessments import staleness
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.figures import counts, timeline
from tocsin_app.dashboard.page import Body, Page, View
from tocsin_app.dashboard.pages.monitor import chart_figures, control_charts
from tocsin_app.dashboard.sections import cautions, method, record
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import exclusions, overrules
from tocsin_app.reports.formatting import cases, decimal, percent, period


def render(view: View) -> Body:
    result, dataset = view.analysis.result, view.analysis.dataset
    assert result is not None
    routine, last = record.cards(view.analysis, view.analysis.region)
    return [
        _status(result, dataset),
        _suggestion(result),
        _counts(result, dataset),
        *routine,
        method.held_level(view.analysis),
        _agreement(result, dataset) if len(result.charts) > 1 else None,
        control_charts.card(result, dataset),
        _episodes(result),
        ui.notes(result.notes),
        last,
    ]


PAGE = Page("/", "Monitor", render, by_region=True)


def _status(result: tocsin.Result, dataset: Dataset) -> Component:
    status, frequency = result.status, result.frequency
    words = [html.H2(status.headline), html.P(status.detail), html.P(html.B(status.outlook))]
    words.append(html.P(status.sensitivity))
    stale = bool(staleness(status.as_of, frequency))
    mark = assessments.mark_of(status.assessment, status.state, stale=stale)
    doubts = cautions.of_status(dataset, status.as_of, frequency)
    figures = [
        (f"{frequency.units.capitalize()} monitored", f"{len(result.periods):,}"),
        ("Episodes", f"{len(result.episodes):,}"),
    ]
    if status.state != "quiet":
        figures[0] = ("Charts that agree", f"{status.agreeing} of {len(result.charts)}")
    link = None
    if result.notes:
        link = html.A(f"{counted(len(result.notes), 'note')} to read", href=f"#{ids.NOTES}")
    return ui.status(
        mark, [*words, *doubts, cautions.of_looking_back(mark, dataset), link], figures
    )


def _suggestion(result: tocsin.Result) -> Component | None:
    if result.history["expected"].mean() >= SMALL_MEAN or "RE" in result.charts:
        return None
    place = "days" if result.frequency is tocsin.Frequency.DAILY else "weeks-or-months"
    card = ui.card(
        "These counts are small",
        f"With under one case a {result.frequency.unit}, a rise of {result.settings.rise:g}% is "
        "hard to see. The rare-event chart looks for a few extra cases instead.",
        actions=[ui.button("Use the rare-event chart", id=ids.rare_preset(place))],
    )
    return html.Div(card, className="changes-settings")


def _counts(result: tocsin.Result, dataset: Dataset) -> Component:
    units = result.frequency.units
    windows = {
        f"Last {timeline.RECENT[result.frequency]} {units}": timeline.recent_window(result),
        "Monitored": timeline.monitored_window(result),
        "With baseline": timeline.whole_window(result),
    }
    figure = counts.observed_and_expected(result, dataset.provisional_from)
    return ui.card(
        "Observed and expected",
        f"On 19 usual {units} in 20 the count stays in the band. Drag to zoom every chart.",
        exclusions.hint(),
        ui.graph(figure, dataset, "counts", "Observed and expected counts"),
        exclusions.listing(result),
        overrules.eras(result),
        actions=[
            *(ui.button(name, **_zoom(window)) for name, window in windows.items()),
            exclusions.button(),
        ],
    )


def _agreement(result: tocsin.Result, dataset: Dataset) -> Component:
    return ui.card(
        "Which chart alarmed when",
        f"The lead chart, {result.lead.chart.code}, sets the status and the episodes. The others "
        "are second opinions: acting on any one of them would bring more false alarms.",
        ui.graph(chart_figures.alarm_strip(result), dataset, "alarms", "The alarms of each chart"),
    )


def _episodes(result: tocsin.Result) -> Component:
    explanation = "The lead chart raised no alarm in the monitored period."
    listing = None
    if result.episodes:
        explanation = (
            "Alarms close together form one episode, and its cases are counted from its onset to "
            "its end. Choose one to zoom to it."
        )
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
        **_zoom(timeline.episode_window(result, episode)),
    )


def _zoom(window: timeline.Window) -> dict[str, str]:
    """Attributes that make timeline.js show a stretch of time when the element is clicked."""
    return ui.data(start=window[0], end=window[1])
