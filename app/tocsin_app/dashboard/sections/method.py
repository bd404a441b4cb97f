"""Cards that offer to change how a series is judged: a new level, and the auto model."""

import datetime as dt

from dash import html
from dash.development.base_component import Component

import tocsin
from tocsin.baseline.level import learning_periods
from tocsin.baseline.outbreaks import row_ranges
from tocsin.monitoring.result import expectation_of
from tocsin.wording import counted, period_name
from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets import overrules


def held_level(analysis: Analysis) -> Component | None:
    """While the level is held."""
    result = analysis.result
    assert result is not None
    expectation, frequency = expectation_of(result), result.frequency
    ahead, holds = expectation.ahead, row_ranges(expectation.held)
    if not holds or holds[-1][1] < len(ahead) - 1:
        return None
    since = ahead.day(holds[-1][0])
    start = _start_of_change(result, since)
    explanation = (
        "These counts are not being learnt as normal. If they come from a lasting change, such as "
        f"in reporting, accept a new level. {_consequence(analysis)} If nobody does, the level is "
        "held until counts come back, or until a year passes in which they have not doubled."
    )
    title = f"The level has been held since {period_name(since, frequency)}"
    if analysis.record is None:
        return ui.card(title, explanation, actions=[overrules.accept_button(start)])
    return ui.card(title, explanation, _level_form(analysis, str(start)))


def new_level_fold(analysis: Analysis) -> Component | None:
    """For a saved monitor, whose side panel is fixed."""
    assert analysis.settings is not None
    if analysis.settings.model != "auto" or (form := _level_form(analysis, "")) is None:
        return None
    text = f"After a lasting change, such as in reporting. {_consequence(analysis)}"
    parts = [html.Summary("Set a new level"), html.P(text, className="help"), form]
    return html.Details(parts, className="fold")


def upgrade(analysis: Analysis) -> Component | None:
    assert analysis.record is not None
    assert analysis.settings is not None
    if analysis.settings.model != "static" or not access.allowed("edit"):
        return None
    summary = analysis.record.summary
    form = forms.form(
        "POST",
        forms.monitor_route(summary.name, "/upgrade"),
        ui.button("Upgrade the method"),
        confirm=f"Move “{summary.name}” to the default method from now on?",
    )
    return ui.card(
        "This monitor keeps a fixed level",
        "The default method follows the level, sets abnormal eras aside, and also watches for a "
        f"departure from the recent past. Upgrading applies it from the next "
        f"{summary.frequency.unit} on. "
        "Past expected counts, alarms and decisions stay as they are.",
        actions=[form],
    )


def _start_of_change(result: tocsin.Result, held_since: dt.date) -> dt.date:
    """A rise began before the alarm that held the level, but a new one must be monitored."""
    if result.status.state != "alarm":
        return held_since
    return max(result.episodes[-1].onset, expectation_of(result).ahead.day(0))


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
