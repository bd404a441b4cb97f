"""The answer at the top of the page: how things stand or, of old counts, what was found."""

from datetime import date

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.monitoring.episodes import KIND_WORDS
from tocsin.wording import MONTHS, date_range, period_name
from tocsin_app import assessments
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.pages.monitor import excess
from tocsin_app.dashboard.sections import cautions
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import direction, notes, verdict
from tocsin_app.verdicts import Verdict

_LONG_AGO_DAYS = 120
_BRIEF_DAYS = 45  # a longer episode is not named for one month


def is_history(result: tocsin.Result) -> bool:
    """Whether the counts ended long ago, with nothing at their end that must come first."""
    status = result.status
    age = (date.today() - result.frequency.last_day(status.as_of)).days
    return age > _LONG_AGO_DAYS and status.assessment == "usual"


def of_status(
    result: tocsin.Result, dataset: Dataset, more: Component | None = None, *, replayed: bool
) -> Component:
    status, frequency = result.status, result.frequency
    shown = Verdict.of(result, saved=dataset.is_saved and not replayed)
    late = shown.timeliness.late()
    mark = assessments.mark_of(shown.assessment, shown.state, stale=replayed or bool(late))
    doubts = [
        *cautions.of_status(dataset, late, frequency),
        cautions.of_looking_back(mark, dataset),
    ]
    if replayed:
        doubts = [cautions.caution("This is a replay. Press Latest for the last counts.")]
    words = [
        html.H2(shown.headline),
        verdict.lead(status.severity, assessments.account_of(status)),
        *verdict.failed(shown.checks),
        more,
        *_course(status),
        None if replayed else _offer(status),
        html.P(html.B(status.outlook), className="secondary outlook"),
        html.P(status.sensitivity, className="secondary"),
    ]
    figures = _figures(result)
    if status.state != "quiet":
        figures[0] = ("Charts that agree", f"{status.agreeing} of {len(result.charts)}")
    return ui.status(
        mark, [*words, *doubts, verdict.fold(shown.checks), notes.link(result.notes)], figures
    )


def of_history(result: tocsin.Result, dataset: Dataset) -> Component:
    status, frequency, episodes = result.status, result.frequency, result.episodes
    if episodes:
        largest = excess.main_episode(result)
        headline = _episodes_in_brief(len(episodes), largest)
        found = (
            f"{excess.in_words(result, largest)} The first alarm, "
            f"{period_name(largest.first_alarm, frequency)}, was for {KIND_WORDS[largest.kind]}."
        )
    else:
        headline = f"No episode, {date_range(result.periods['date'].iloc[0], status.as_of)}"
        found = status.detail
    words: list[Component] = [
        html.H2(headline),
        html.P(found),
        html.P(status.sensitivity, className="secondary"),
    ]
    words += [html.P(f"{status.headline}, when the counts end."), *_course(status)]
    words += cautions.of_status(dataset, assessments.lateness(status, frequency), frequency)
    return ui.status(
        "found" if episodes else "stale",
        [*words, verdict.fold(status.checks), notes.link(result.notes)],
        _figures(result),
    )


def _course(status: tocsin.Status) -> list[Component]:
    heading = direction.sentence(status)
    return [heading, html.P(status.season.detail)] if status.season else [heading]


def _offer(status: tocsin.Status) -> Component | None:
    if status.new_level_from is None:
        return None
    return html.P("This may be a new level, which is offered under the chart.")


def _episodes_in_brief(number: int, largest: tocsin.Episode) -> str:
    brief = (largest.end - largest.onset).days <= _BRIEF_DAYS
    day = largest.first_alarm if brief else largest.onset
    month = f"{MONTHS[day.month - 1]} {day.year}"
    if number == 1:
        return f"One episode, {month}" if brief else f"One episode, from {month}"
    return f"{number:,} episodes, the largest {'in' if brief else 'from'} {month}"


def _figures(result: tocsin.Result) -> list[tuple[str, str]]:
    return [
        (f"{result.frequency.units.capitalize()} monitored", f"{len(result.periods):,}"),
        ("Episodes", f"{len(result.episodes):,}"),
    ]
