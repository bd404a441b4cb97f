"""The ways to accept a new level: as it is offered, while the level is held, and from any day."""

import datetime as dt
from typing import Any

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.baseline.level import learning_periods
from tocsin.system import present, system_of
from tocsin.wording import counted, period_name
from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.sections.cautions import caution
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import overrules
from tocsin_app.level_offers import LevelOffer
from tocsin_app.monitors import Summary

_EFFECT = "Once it is accepted, counts like these are usual, and only a further rise alarms."


def offer_card(analysis: Analysis) -> Component | None:
    """Once an episode has settled on a steady level."""
    result = analysis.result
    assert result is not None
    if (since := result.status.new_level_from) is None:
        return None
    offer = LevelOffer.of(system_of(analysis.regions or result), analysis.region, since)
    actions = []
    if analysis.record is None:
        actions.append(overrules.accept_button(since))
    elif access.allowed("edit"):
        actions.append(offer_form(analysis.record.summary, offer, ui.button(offer.action)))
    warning = html.Div(caution(offer.caution), className="notes") if offer.caution else None
    return ui.card("Is this a new level?", f"{offer.advice} {_EFFECT}", warning, actions=actions)


def offer_form(monitor: Summary, offer: LevelOffer, *controls: Any, **extra: Any) -> Component:
    return forms.form(
        "POST",
        forms.monitor_route(monitor.name, "/new-levels"),
        *controls,
        fields={"date": str(offer.since)},
        confirm=f"{offer.action} for “{monitor.name}”? {_EFFECT} {offer.caution}".strip(),
        **extra,
    )


def held_level(analysis: Analysis) -> Component | None:
    """While the level is held, and none is offered."""
    result = analysis.result
    assert result is not None
    if result.status.new_level_from or (since := present.held_since(result)) is None:
        return None
    start = _start_of_change(result, since)
    explanation = (
        "These counts are not being learnt as normal. If they come from a lasting change, such as "
        f"in reporting, accept a new level. {_consequence(analysis)} If nobody does, the level is "
        "held until counts come back, or until a year passes in which they have not doubled."
    )
    title = f"The level has been held since {period_name(since, result.frequency)}"
    if analysis.record is None:
        return ui.card(title, explanation, actions=[overrules.accept_button(start)])
    return ui.card(title, explanation, _level_form(analysis, str(start)))


def fold(analysis: Analysis) -> Component | None:
    """For a saved monitor, whose side panel is fixed."""
    assert analysis.settings is not None
    if not analysis.settings.method.follows or (form := _level_form(analysis, "")) is None:
        return None
    text = f"After a lasting change, such as in reporting. {_consequence(analysis)}"
    parts = [html.Summary("Set a new level"), html.P(text, className="help"), form]
    return html.Details(parts, className="fold")


def _start_of_change(result: tocsin.Result, held_since: dt.date) -> dt.date:
    """A rise began before the alarm that held the level, but a new one must be monitored."""
    if result.status.state != "alarm":
        return held_since
    first_monitored: dt.date = result.periods["date"].iloc[0].date()
    return max(result.episodes[-1].onset, first_monitored)


def _consequence(analysis: Analysis) -> str:
    assert analysis.counts is not None
    frequency = analysis.counts.frequency
    wait = counted(learning_periods(frequency), frequency.unit)
    whose = "It applies to every series, and none" if analysis.regions else "No count"
    return f"{whose} can alarm in its first {wait}."


def _level_form(analysis: Analysis, day: str) -> Component | None:
    assert analysis.record is not None
    if not access.allowed("edit"):
        return None
    return forms.form(
        "POST",
        forms.monitor_route(analysis.record.summary.name, "/new-levels"),
        forms.text("date", "First day of the new level", day, placeholder="YYYY-MM-DD"),
        ui.button("Accept a new level"),
        confirm=f"Accept a new level? {_consequence(analysis)}",
        key=f"{day} {analysis.record.summary.version}",
    )
