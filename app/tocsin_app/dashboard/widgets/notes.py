"""A result's notes: the gravest first, a button for each remedy, and the routine ones folded."""

import json
from collections.abc import Sequence
from typing import Any

from dash import ALL, Dash, html
from dash.development.base_component import Component

from tocsin import Settings
from tocsin.notes import Note, Rank, rank_of, ranked
from tocsin.wording import counted
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.selection import Selection
from tocsin_app.dashboard.widgets import components as ui
from tocsin_app.dashboard.widgets.edits import on_press


def listing(notes: Sequence[str]) -> Component | None:
    if not notes:
        return None
    shown = [_item(note) for note in ranked(notes) if rank_of(note) < Rank.ROUTINE]
    routine = [_item(note) for note in notes if rank_of(note) is Rank.ROUTINE]
    fold = html.Details([html.Summary(counted(len(routine), "routine note")), html.Ul(routine)])
    parts = html.Div([html.Ul(shown) if shown else None, fold if routine else None])
    return html.Section(
        [ui.icon("info"), parts], id=ids.NOTES, className="notes", **ui.aria(label="Notes")
    )


def link(notes: Sequence[str]) -> Component | None:
    """For the banner."""
    ranks = [rank_of(note) for note in notes]
    parts = [
        counted(number, word)
        for rank, word in ((Rank.WARNING, "warning"), (Rank.GUESS, "note"))
        if (number := ranks.count(rank))
    ]
    return html.A(f"{' and '.join(parts)} to read", href=f"#{ids.NOTES}") if parts else None


def register(app: Dash) -> None:
    @on_press(app, {"remedy": ALL})
    def apply(selection: Selection, button: ids.Pattern) -> dict[str, Any]:
        remedy = json.loads(button["remedy"])
        if remedy.keys().isdisjoint(Settings.model_fields):
            return selection.with_reading(selection.reading | remedy)
        options = selection.options | remedy
        kept = {name: value for name, value in options.items() if value is not None}
        return selection.dump(options=kept, revision=selection.revision + 1)


def _item(note: str) -> Component:
    parts: list[Component | str] = [str(note)]
    if rank_of(note) is Rank.WARNING:
        parts.insert(0, html.B("Warning: "))
    if isinstance(note, Note) and note.remedy:
        button = ui.button(note.remedy.label, id={"remedy": json.dumps(dict(note.remedy.settings))})
        parts.append(html.Div(button, className="changes-settings"))
    return html.Li(parts)
