"""Where the regions are: from coordinates in the counts, or from a map."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from tocsin.errors import InputError
from tocsin.reading.vocabulary import words
from tocsin.regions.map_files import NOT_IN_DEGREES, features_of
from tocsin.wording import listed, quoted

_DETAIL = 2000  # outlines are simplified to this part of the map's width


@dataclass(frozen=True, eq=False)
class Geography:
    """By group name: latitude and longitude, and a GeoJSON geometry where there is one."""

    coordinates: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    outlines: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def read_map(source: str | PathLike[str] | bytes, groups: Sequence[str]) -> Geography:
    """Features are matched to `groups` by the property that names the most of them."""
    import shapely  # slow to load

    features = features_of(source)
    key, matches = _best_match(features, groups)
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


def _best_match(
    features: list[dict[str, Any]], groups: Sequence[str]
) -> tuple[str, dict[str, list[dict[str, Any]]]]:
    names = {_comparable(name): name for name in groups}
    by_key: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for feature in features:
        given = feature.get("properties")
        properties = {"id": feature.get("id")} | (given if isinstance(given, dict) else {})
        for key, value in properties.items():
            if value is not None and (name := names.get(_comparable(value))):
                by_key[key][name].append(feature)
    if not by_key:
        shown = listed([quoted(name) for name in groups], 4)
        raise InputError(
            f"No property of the map's regions matches a group ({shown}). "
            "Group the counts by the names or codes that the map has."
        )
    return max(by_key.items(), key=lambda item: len(item[1]))
