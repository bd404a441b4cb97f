"""What the map can show. It has room for one series a place, and a matrix has several."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tocsin
from tocsin.regions.geography import Geography
from tocsin.system import system_of

_SUBTOTALS = "Subtotals"


@dataclass(frozen=True)
class Layers:
    column: str  # whose values they are; "" if there is one layer
    series: dict[str, list[str]]  # by layer
    geography: Geography  # by series

    def most_urgent(self, in_order: list[str]) -> str:
        layer_of = {name: layer for layer, names in self.series.items() for name in names}
        return next((layer_of[name] for name in in_order if name in layer_of), "")


def layers_of(regions: tocsin.Regions) -> Layers:
    system, geography = system_of(regions), regions.geography
    places, matrix = geography.coordinates, system.matrix
    if matrix is None:
        return Layers("", {"": [name for name in places if name in regions]}, geography)
    side, cells = matrix.place_side(places), system.cells
    series: dict[str, list[str]] = defaultdict(list)
    coordinates: dict[str, tuple[float, float]] = {}
    outlines: dict[str, Mapping[str, Any]] = {}
    for group, pair in matrix.labels.items():
        if group not in places:
            continue
        names: dict[str, str | None] = {"": group}
        if side is not None:
            subtotal = cells.get((None, pair[1]) if side else (pair[0], None))
            names = {pair[1 - side]: group}
            if subtotal not in matrix.labels and subtotal not in coordinates:
                names = {_SUBTOTALS: subtotal} | names
        keys = (group, *pair) if side is None else (group, pair[side])
        outline = next(filter(None, map(geography.outlines.get, keys)), None)
        for layer, name in names.items():
            if name is not None and name in regions:
                series[layer].append(name)
                coordinates[name] = places[group]
                outlines |= {name: outline} if outline else {}
    column = "" if side is None else matrix.columns[1 - side]
    return Layers(column, dict(series), Geography(coordinates, outlines))
