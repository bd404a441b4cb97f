"""A saved monitor's routine: add counts, review episodes, and look up what happened."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from tocsin.nouns import how_many
from tocsin.wording import counted
from tocsin_app.assessments import kind_in_words
from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.page import Body
from tocsin_app.dashboard.sections import (
    amending,
    forms,
    method,
    new_level,
    record_tables,
    region_heading,
    updating,
)
from tocsin_app.dashboard.sections.cautions import caution
from tocsin_app.dashboard.sections.record_tables import Row, rows_of
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import verdict
from tocsin_app.monitors import History, Summary
from tocsin_app.monitors.episodes import DECISIONS
from tocsin_app.reports.formatting import cases, moment, period, period_span

_LISTED = 30


def cards(analysis: Analysis, series: str) -> tuple[Body, Component | None]:
    """What goes under the status, and what goes last. `series` is "" for the whole monitor."""
    if analysis.record is None or analysis.counts is None:
        return [], None
    summary, history = analysis.record.summary, analysis.record.history(series)
    routine = [_review(summary, history)]
    if access.allowed("edit"):
        since = summary.provisional_from
        provisional = int((analysis.counts.dates.date >= since).sum()) if since else 0
        routine.append(updating.add(summary, history, provisional))
    failed = None
    if summary.failed_notices:
        text = f"{counted(summary.failed_notices, 'notice')} could not be sent, and will be tried "
        failed = html.Div(caution(f"{text}again. See Record, below."), className="notes")
    names = updating.new_names(summary, analysis.counts) if not series else None
    first = [failed, names, html.Div(routine, className="pair routine")]
    first += [amending.card(analysis, series), method.upgrade(analysis)]
    folds = [new_level.fold(analysis), updating.join_fold(summary, analysis.counts)]
    return first, _record(summary, history, folds)


def _review(summary: Summary, history: History) -> Component:
    episodes = sorted(rows_of(history.episodes), key=lambda row: not _is_open(row))
    waiting = sum(map(_is_open, episodes))
    explanation = "Those that wait come first, then the latest."
    if not episodes:
        explanation = "None has been raised."
    elif len(episodes) > _LISTED:
        explanation += f" These are {_LISTED} of {len(episodes):,}; the workbook has them all."
    decisions = rows_of(history.decisions)
    entries = [
        _episode(summary, row, [each for each in decisions if each["episode_id"] == row["id"]])
        for row in episodes[:_LISTED]
    ]
    return ui.card(
        f"{counted(waiting, 'episode')} to review" if waiting else "No episode to review",
        explanation,
        html.Ul(entries, className="entries", tabIndex=0, **ui.aria(label="Episodes on record"))
        if entries
        else None,
    )


def _is_open(episode: Row) -> bool:
    return episode["decision"] not in DECISIONS and not episode["withdrawn"]


def _episode(summary: Summary, episode: Row, decisions: list[Row]) -> Component:
    frequency = summary.frequency
    head: list[Any] = [region_heading.link(episode["series"]), " · "] if episode["series"] else []
    head.append(html.B(period_span(episode["first_alarm"], episode["end"], frequency)))
    if kind := kind_in_words(episode["kind"]):
        head.append(f" · {kind}")
    head.append(verdict.severity(episode["severity"]))
    if episode["withdrawn"]:
        head.append(html.Span("Withdrawn by a later change", className="badge"))
    if _is_open(episode):
        head.append(html.Span("To review", className="badge badge-alarm"))
    account = (
        f" {how_many(episode['observed'], summary.counted)} against {cases(episode['expected'])} "
        f"expected since {period(episode['onset'], frequency)}. "
        f"Raised {moment(episode['raised_at'])}."
    )
    parts: list[Component] = [html.Div([html.P(head), html.P(account, className="help")])]
    parts += map(_decision, reversed(decisions))
    if access.allowed("edit"):
        form = forms.form(
            "POST",
            forms.monitor_route(summary.name, "/decisions"),
            # Enter would press the first button, and so decide for the user.
            html.Button(disabled=True, hidden=True),
            forms.text("comment", "", placeholder="Comment", **ui.aria(label="Comment")),
            ui.button("Acknowledge", name="decision", value="acknowledged"),
            ui.button("Dismiss", name="decision", value="dismissed"),
            fields={"episode": episode["id"]},
        )
        parts.append(form if _is_open(episode) else html.Details([html.Summary("Decide"), form]))
    return html.Li(parts, key=f"{episode['id']}-{len(decisions)}")


def _decision(row: Row) -> Component:
    who: list[Any] = [html.B(row["decision"].capitalize()), f" by {row['by']}, {moment(row['at'])}"]
    return html.P([*who, f": {row['comment']}" if row["comment"] else "."], className="decision")


def _record(summary: Summary, history: History, changes: Body) -> Component:
    actions: list[Component] = []
    if access.allowed("edit"):
        address = access.link(forms.monitor_route(summary.name, "/export"))
        actions.append(html.A([ui.icon("download"), "Export"], href=address, className="button"))
    if access.allowed("administer"):
        question = f"Delete “{summary.name}”, with its counts and record? This cannot be undone."
        route = forms.monitor_route(summary.name)
        actions.append(forms.form("DELETE", route, ui.button("Delete"), confirm=question))
    return ui.card(
        "Record",
        "Nothing here is rewritten when counts are revised.",
        *record_tables.folds(summary, history),
        *changes,
        actions=actions,
    )
