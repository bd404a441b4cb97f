"""Cards that change a saved monitor's counts: add to them, undo that, and settle new names."""

from dash import html
from dash.development.base_component import Component

from tocsin import Counts
from tocsin.updates.feed import likely_name
from tocsin.wording import counted
from tocsin_app.dashboard import access
from tocsin_app.dashboard.sections import forms
from tocsin_app.dashboard.sections.cautions import caution
from tocsin_app.dashboard.sections.record_tables import Row, rows_of
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.monitors import History, Summary
from tocsin_app.reports.formatting import moment

_LISTED = 10


def add(summary: Summary, history: History, provisional: int) -> Component:
    units = summary.frequency.units
    form = forms.form(
        "PUT",
        forms.monitor_route(summary.name, "/counts"),
        forms.whole_number("provisional", f"Recent {units} that are provisional", provisional),
        forms.text("covers", "Dates it covers (optional)", placeholder="2024-03-01:2024-03-07"),
        ui.button("Choose a file", symbol="upload"),
        takes="file",
        key=str(summary.version),
    )
    return ui.card(
        f"Add {units}",
        "Send a file like the one that was saved. Give the dates that it covers, and one with no "
        "case is a zero. The file is deleted once it has been read.",
        form,
        *(_last_change(summary, row) for row in rows_of(history.updates[:1])),
    )


def _last_change(summary: Summary, update: Row) -> Component:
    what = update["change"] or f"{update['added']:,} added, {update['revised']:,} revised"
    account = html.P(
        f"Last change, by {update['by']}, {moment(update['at'])}: {what}.", className="help"
    )
    undo = forms.form(
        "POST",
        forms.monitor_route(summary.name, "/undo"),
        ui.button("Undo the last update"),
        confirm=f"Take back the last update of “{summary.name}”? It stays on record.",
    )
    parts = [account, *map(caution, update["notes"]), undo if summary.undoable else None]
    return html.Div(parts, className="last-change")


def new_names(summary: Summary, counts: Counts) -> Component | None:
    if not summary.strangers:
        return None
    last = counts.grids()["count"][:, -1]
    missing = [name for name, count in zip(counts.groups, last, strict=True) if not count > 0]

    def entry(name: str) -> Component:
        options = {"": "A new group"} | {each: f"The same as {each}" for each in missing}
        form = forms.form(
            "POST",
            forms.monitor_route(summary.name, "/groups"),
            forms.select("same_as", f"“{name}” is", options, likely_name(name, missing) or ""),
            ui.button("Take it in"),
            fields={"group": name},
        )
        return html.Li(form if access.allowed("edit") else name)

    return ui.card(
        f"{counted(len(summary.strangers), 'name')} that this monitor lacks",
        "Updates brought these. Their counts are kept, but nobody is watching them. A new group "
        "stays out of the total, whose baseline lacks it.",
        html.Ul([entry(name) for name in summary.strangers[:_LISTED]], className="entries"),
    )


def join_fold(summary: Summary, counts: Counts) -> Component | None:
    """For a list of cases, which takes a respelt name in as a new group."""
    if not counts.groups or not access.allowed("edit"):
        return None
    form = forms.form(
        "POST",
        forms.monitor_route(summary.name, "/groups"),
        forms.text("group", "The group named"),
        forms.text("same_as", "is the same as", required=True),
        ui.button("Join them"),
        key=str(summary.version),
    )
    return html.Details([html.Summary("Join two groups"), form], className="fold")
