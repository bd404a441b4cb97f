"""Where the regions are: from coordinates in the counts, or from a map."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

import numpy as np

from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.reading.vocabulary import words
from tocsin.regions.map_files import NOT_IN_DEGREES, features_of
from tocsin.regions.matrix import SIDES, Matrix
from tocsin.wording import listed, quoted

_DETAIL = 2000  # outlines are simplified to this part of the map's width


@dataclass(frozen=True, eq=False)
class Geography:
    """By group name: latitude and longitude, and a GeoJSON geometry where there is one.

    The groups of a matrix share their place's outline, which is kept once, by its label.
    """

    coordinates: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    outlines: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def map_for(source: str | PathLike[str] | bytes, counts: Counts) -> Geography:
    """Of a matrix, the map may name the values of either column."""
    if (matrix := Matrix.of(counts)) is None:
        return read_map(source, counts.groups)
    sides = [side for side in SIDES if not matrix.unlike[side]]
    found = read_map(source, *map(matrix.values, sides), counts.groups)
    places = found.coordinates
    for side in sides:
        if places and places.keys() <= set(matrix.values(side)):
            labels = {name: pair[side] for name, pair in matrix.labels.items()}
            located = {name: places[label] for name, label in labels.items() if label in places}
            return replace(found, coordinates=located)
    return found


def read_map(source: str | PathLike[str] | bytes, *choices: Sequence[str]) -> Geography:
    """Features are matched by the property, and to the choice of names, that match the most."""
    import shapely  # slow to load

    features = features_of(source)
    found = [each for names in choices for each in _matches(features, names).items()]
    if not found:
        shown = listed([quoted(name) for names in choices for name in names], 4)
        raise InputError(
            f"No property of the map's regions matches a group ({shown}). "
            "Group the counts by the names or codes that the map has."
        )
    key, matches = max(found, key=lambda each: len(each[1]))
    try:
        shapes = {
            name: shapely.union_all(
                [shapely.make_valid(shapely.geometry.shape(each["geometry"])) for each in parts]
            )
            for name, parts in matches.items()
        }
    except (
        shapely.errors.ShapelyError,
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        IndexError,
    ):
        raise InputError("The map has a geometry that cannot be read. Export it again.") from None
    shapes = {name: _areas(shape) for name, shape in shapes.items() if not shape.is_empty}
    west, south, east, north = shapely.total_bounds(list(shapes.values())) if shapes else (0,) * 4
    if not (west >= -360 and east <= 360 and south >= -90 and north <= 90):
        raise InputError(NOT_IN_DEGREES)
    tolerance = max(east - west, north - south) / _DETAIL
    centres = {name: _joined(shape).centroid for name, shape in shapes.items()}
    return Geography(
        {name: (at.y, at.x - 360 * (at.x > 180)) for name, at in centres.items()},
        {
            name: json.loads(shapely.to_geojson(shape.simplify(tolerance)))
            for name, shape in shapes.items()
            if shape.geom_type.endswith("Polygon")
        },
        (f"The map's regions were matched to the groups by {quoted(key)}.",),
    )


def _joined(shape: Any) -> Any:
    """A region that is split at 180° (RFC 7946), in one piece east of Greenwich."""
    import shapely

    if shape.bounds[2] - shape.bounds[0] <= 180:
        return shape
    moved = shapely.transform(shape, lambda points: points + np.outer(points[:, 0] < 0, [360, 0]))
    return moved if moved.bounds[2] - moved.bounds[0] < 180 else shape


def _areas(shape: Any) -> Any:
    """Mending a polygon with a spike leaves a line beside it."""
    import shapely

    parts = [each for each in shapely.get_parts(shape) if each.geom_type.endswith("Polygon")]
    return shapely.union_all(parts) if parts and shape.geom_type == "GeometryCollection" else shape


def _comparable(name: object) -> str:
    return " ".join(word.lstrip("0") or "0" for word in words(str(name).lower()))


def _matches(
    features: list[dict[str, Any]], groups: Sequence[str]
) -> dict[str, dict[str, list[dict[str, Any]]]]:
    """By property, and then by group."""
    names = {_comparable(name): name for name in groups}
    by_key: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for feature in features:
        given = feature.get("properties")
        properties = {"id": feature.get("id")} | (given if isinstance(given, dict) else {})
        for key, value in properties.items():
            if value is not None and (name := names.get(_comparable(value))):
                by_key[key][name].append(feature)
    return by_key
