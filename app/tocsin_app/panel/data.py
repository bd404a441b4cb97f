"""The panel's Data section: examples, upload, and how the file was read."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from tocsin.wording import counted
from tocsin_app import components as ui
from tocsin_app import ids
from tocsin_app.analysis import Analysis
from tocsin_app.examples import EXAMPLES
from tocsin_app.formatting import period_span
from tocsin_app.panel.controls import select
from tocsin_app.panel.form import COLUMN
from tocsin_app.selection import NO_COLUMN, Role, Selection, Upload
from tocsin_app.store.uploads import MAX_FILE_BYTES

OWN_FILE = "upload"
ROLES: dict[Role, str] = {
    "date": "Date column",
    "count": "Count column",
    "population": "Population column",
}


def source_choice(selection: Selection) -> Any:
    """The examples, after the upload if there is one."""
    options = {key: example.title for key, example in EXAMPLES.items()}
    if isinstance(selection.source, Upload):
        options = {OWN_FILE: selection.source.name} | options
        return select(ids.source(), "Series", options, OWN_FILE)
    # A long title is cut short, perhaps before the word that matters most.
    hint = "Simulated example" if EXAMPLES[selection.source].simulated else "Real example"
    return select(ids.source(), "Series", options, selection.source, description=hint)


def upload() -> Component:
    """The markup that upload.js brings to life."""
    choose = html.Button(
        [ui.icon("upload"), html.B("Upload your counts"), html.Small("Choose or drop a CSV file")],
        className="upload-choose",
    )
    sending = html.Div(
        [html.Progress(max="1", **ui.aria(label="Progress of the upload")), ui.button("Stop")],
        className="upload-sending",
    )
    template = html.A("template file", href="template.csv", download="tocsin-template.csv")
    return html.Div(
        [
            choose,
            sending,
            html.P(className="upload-problem problem", role="alert"),
            html.P(["Date, count and optional population: see the ", template], className="help"),
            dcc.Store(id=ids.UPLOADED),
        ],
        className="upload",
        **ui.data(limit=MAX_FILE_BYTES, store=ids.UPLOADED),
    )


def reading(analysis: Analysis) -> list[Component]:
    if (counts := analysis.counts) is None:
        return []
    unit = counts.frequency.unit
    summary = [
        (
            "Dates",
            period_span(counts.start, counts.frequency.last_day(counts.end), counts.frequency),
        ),
        ("Length", counted(len(counts.frame), unit)),
        ("Cases", f"{counts.total:,.0f}"),
        ("Unknown", counted(counts.unknown, unit)),
    ]
    return [ui.facts(summary), *(html.P(note, className="help") for note in counts.notes)]


def column_choices(selection: Selection, analysis: Analysis) -> list[Any]:
    if not analysis.columns:
        return []
    options = {"": "Automatic"} | {name: name for name in analysis.columns}
    chosen: dict[Role, str | None] = dict(selection.columns)
    if analysis.counts is not None:
        chosen = {role: getattr(analysis.counts.reading, role) for role in ROLES}
    if selection.columns.get("population") == NO_COLUMN:
        chosen["population"] = NO_COLUMN
    offered = dict.fromkeys(ROLES, options) | {"population": options | {NO_COLUMN: "None"}}
    return [
        select(ids.control(COLUMN, role), label, offered[role], chosen.get(role) or "")
        for role, label in ROLES.items()
    ]
