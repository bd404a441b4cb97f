"""The Regions page's map and heat map."""

from dataclasses import replace

import dash_mantine_components as dmc
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

import tocsin
from tocsin.wording import counted, listed
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.page import View
from tocsin_app.dashboard.pages.regions import figures
from tocsin_app.dashboard.pages.regions.layers import layers_of
from tocsin_app.dashboard.pages.regions.levels import Levels, levels
from tocsin_app.dashboard.sections import choices
from tocsin_app.dashboard.widgets import components as ui

HEAT_ROWS, HEAT_COLUMNS = 30, 400
MAP_CELLS = 2_000_000  # places times slider steps
_LAYERS = {"neighbourhoods": "Each neighbourhood", "groups": "Each region alone"}
_COLOUR = "Colour is the lead chart as a share of its threshold."
_SIGNS = "On the last date, ▲ is in alarm, ↑ elevated, ↓ too low and ? cannot tell."


def heat_map(regions: tocsin.Regions, table: pd.DataFrame, dataset: Dataset) -> Component:
    names = list(table["group"][: min(HEAT_ROWS, len(regions))])
    shown = levels(regions, names, HEAT_COLUMNS)
    which = f"The first {len(names)} of the table's {len(regions):,}. " * (
        len(names) < len(regions)
    )
    figure = figures.heat_map(names, shown)
    return ui.card(
        f"{regions.frequency.unit.capitalize()} by {regions.frequency.unit}",
        f"{which}{_COLOUR}{_joined(regions, shown)} Click a row to open it.",
        ui.graph(figure, dataset, "heat-map", "Heat map of the series", id=ids.HEAT_MAP),
    )


def region_map(regions: tocsin.Regions, table: pd.DataFrame, view: View) -> Component | None:
    layers, controls = layers_of(regions), []
    if (layer := view.choices["mapped"]) not in layers.series:
        layer = layers.most_urgent(list(table["group"]))
    if not (series := {name: name for name in layers.series.get(layer, ())}):
        return None
    if layers.column:
        chosen = replace(view, choices={"mapped": layer})
        options = {name: name for name in layers.series}
        controls.append(choices.select(chosen, "mapped", layers.column.capitalize(), options))
    local = {centre: name for centre, name in regions.neighbourhoods.items() if centre in series}
    if local:
        controls.append(choices.select(view, "layer", "The map shows", _LAYERS))
        if view.choices["layer"] == "neighbourhoods":
            series = local
    shown = levels(regions, list(series.values()), MAP_CELLS // len(series))
    figure, last = figures.region_map(layers.geography, series, shown), len(shown.labels) - 1
    slider = dmc.Slider(
        id=ids.MAP_SLIDER,
        min=0,
        max=last,
        value=last,
        updatemode="drag",
        label=None,
        thumbLabel="Date on the map",
    )
    alarmed = set(regions.in_alarm)
    others = [each for each, own in layers.series.items() if each != layer and alarmed & set(own)]
    ends = html.P([html.Span(shown.labels[0]), html.Span(shown.labels[-1])], className="help")
    return ui.card(
        f"Map: {layer}" if layer else "Map",
        f"{_COLOUR}{_joined(regions, shown)} {_SIGNS} Click a region to open it."
        + f" Also in alarm, and not on this map: {listed(others, 4)}." * bool(others),
        choices.bar(*controls) if controls else None,
        ui.graph(figure, view.analysis.dataset, "map", "Map of the regions", id=ids.MAP),
        html.Div([slider, ends], className="map-slider", hidden=not last),
        dcc.Store(id=ids.MAP_FRAMES, data=figures.map_frames(series, shown)),
    )


def _joined(regions: tocsin.Regions, shown: Levels) -> str:
    steps = counted(shown.step, regions.frequency.unit)
    return f" Each step is the highest of {steps}." if shown.step > 1 else ""
