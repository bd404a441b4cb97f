"""The card that offers to move a saved monitor to the auto model."""

from dash.development.base_component import Component

from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.result import Analysis
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.widgets import components as ui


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
