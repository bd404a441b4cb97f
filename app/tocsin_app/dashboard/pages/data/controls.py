"""Draws the decisions: what the user chose, or else what the reader did."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.counts import LAYOUTS
from tocsin.wording import listed
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.pages.data import catalogue as names
from tocsin_app.dashboard.pages.data.catalogue import AUTOMATIC, CHOICES, COLUMNS, named
from tocsin_app.dashboard.panel.controls import select
from tocsin_app.dashboard.widgets import components as ui

Chosen = Mapping[str, Any]

_MOST_SHOWN = 200  # of a long list; typing finds the rest
_TYPING_PAUSE = 900
_WRITING = ("frequency", "date_order", "weeks", "decimal", "encoding")
_CELLS = ("blank", "dash", "absent", "negative", "repeated", "cumulative", "totals")


def card(chosen: Chosen, reading: tocsin.Reading) -> Component:
    layout = _choice("layout", chosen, LAYOUTS[reading.layout] if reading.layout else None)
    columns = [_columns(name, chosen, reading) for name in COLUMNS]
    sections = {
        "Table": [*_sheet(chosen, reading), layout, *columns, _reported(chosen, reading)],
        "Rows": _filters(chosen.get("where", {}), reading),
        "Population": _population(chosen.get("population"), reading),
        "Dates and numbers": [_choice(name, chosen) for name in _WRITING],
        "Special cells": [_choice(name, chosen) for name in _CELLS],
    }
    drawn = {each.id["decision"]: each.value for part in sections.values() for each in part}
    sections["Population"].append(_population_file())
    return ui.card(
        "Change how it is read",
        "A change applies at once. Covariates are chosen under Advanced, Baseline.",
        *(
            html.Fieldset([html.Legend(title), html.Div(controls)], className="decisions")
            for title, controls in sections.items()
        ),
        dcc.Store(id=ids.drawn_decisions(), data=drawn),
        actions=[ui.button("Back to automatic", id=ids.reset_decisions())] if chosen else [],
    )


def _automatic(found: str | None) -> str:
    return f"Automatic: {found}" if found else "Automatic"


def _choice(name: str, chosen: Chosen, found: str | None = None) -> Any:
    label, options = CHOICES[name]
    offered = {AUTOMATIC: names.UNSET.get(name, _automatic(found))}
    offered |= {str(value): text for value, text in options.items()}
    return select(ids.decision(name), label, offered, str(chosen.get(name, AUTOMATIC)))


def _sheet(chosen: Chosen, reading: tocsin.Reading) -> list[Any]:
    if not reading.sheets:
        return []
    sheet = chosen.get("sheet")
    offered = {AUTOMATIC: _automatic(None if sheet else reading.sheet)}
    offered |= {named(name): name for name in reading.sheets}
    return [select(ids.decision("sheet"), "Sheet", offered, named(sheet) if sheet else AUTOMATIC)]


def _columns(name: str, chosen: Chosen, reading: tocsin.Reading) -> Any:
    found = _automatic(listed(getattr(reading, name), 3))
    return _several(name, COLUMNS[name], reading.columns, chosen.get(name, []), found)


def _reported(chosen: Chosen, reading: tocsin.Reading) -> Any:
    column = chosen.get("reported")
    offered = {AUTOMATIC: "None"}
    offered |= {named(name): name for name in [*reading.columns, column] if name}
    value = named(column) if column else AUTOMATIC
    return select(ids.decision("reported"), "Date of report", offered, value)


def _several(name: str, label: str, offered: Sequence[str], value: list[str], empty: str) -> Any:
    return dmc.MultiSelect(
        id=ids.decision(name),
        label=label,
        data=[each for each in dict.fromkeys([*offered, *value]) if each],
        value=value,
        placeholder="" if value else empty,
        searchable=True,
        limit=_MOST_SHOWN,
        nothingFoundMessage="Nothing to choose",
    )


def _filters(where: Mapping[str, list[str]], reading: tocsin.Reading) -> list[Any]:
    offered = [*reading.values, *reading.columns]
    controls = [_several(names.FILTERS, "Filter by", offered, list(where), "No filter")]
    for column, kept in where.items():
        name, label = names.filter_of(column), f"Keep rows where {column} is"
        controls.append(
            dmc.TagsInput(
                id=ids.decision(name),
                label=label,
                description="Choose, or type J00..J99, 65.. or J1* and Enter",
                data=list(dict.fromkeys(reading.values.get(column, ()))),
                limit=_MOST_SHOWN,
                value=kept,
                placeholder="" if kept else "Anything",
                splitChars=[],
            )
        )
    return controls


def _population(given: object, reading: tocsin.Reading) -> list[Any]:
    found = reading.population if given is None else None
    offered = {AUTOMATIC: _automatic(found), names.NO_POPULATION: "None"}
    value, constant = AUTOMATIC, None
    if given is False:
        value = names.NO_POPULATION
    elif isinstance(given, str):
        value = named(given)
        offered[value] = given
    elif given is not None:
        value, constant = names.GIVEN_POPULATION, None if isinstance(given, dict) else given
        offered[value] = "The constant" if constant else "Your file of yearly figures"
    if reading.layout != "period-columns":
        offered |= {named(name): name for name in reading.columns}
    number = dmc.NumberInput(
        id=ids.decision(names.CONSTANT),
        label="Or a constant",
        value=constant if isinstance(constant, int | float) else "",
        placeholder="People at risk",
        allowNegative=False,
        allowDecimal=False,
        hideControls=True,
        debounce=_TYPING_PAUSE,
    )
    return [select(ids.decision("population"), "Population column", offered, value), number]


def _population_file() -> Component:
    """The markup that upload.js brings to life."""
    return html.Div(
        [
            html.P("Or a file of year and population"),
            ui.button("Upload yearly figures", symbol="upload"),
            html.P(className="problem", role="alert"),
        ],
        className="population-file",
        **ui.data(store=ids.POPULATION),
    )
