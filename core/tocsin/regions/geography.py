"""Where the regions are: from coordinates in the counts, or from a GeoJSON file."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from tocsin.errors import InputError
from tocsin.reading.limits import MEGABYTE
from tocsin.reading.vocabulary import words
from tocsin.wording import listed, quoted

MAP_BYTES = 100 * MEGABYTE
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

    features = _features(source)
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
    shapes = {name: shape for name, shape in shapes.items() if not shape.is_empty}
    west, south, east, north = shapely.total_bounds(list(shapes.values())) if shapes else (0,) * 4
    if not (west >= -360 and east <= 360 and south >= -90 and north <= 90):
        raise InputError("The map is not in degrees. Export it as GeoJSON in WGS 84.")
    tolerance = max(east - west, north - south) / _DETAIL
    return Geography(
        {name: (shape.centroid.y, shape.centroid.x) for name, shape in shapes.items()},
        {
            name: json.loads(shapely.to_geojson(shape.simplify(tolerance)))
            for name, shape in shapes.items()
            if shape.geom_type.endswith("Polygon")
        },
        (f"The map's regions were matched to the groups by {quoted(key)}.",),
    )


def _features(source: str | PathLike[str] | bytes) -> list[dict[str, Any]]:
    try:
        size = len(source) if isinstance(source, bytes) else Path(source).stat().st_size
        if size <= MAP_BYTES:
            found = json.loads(source if isinstance(source, bytes) else Path(source).read_bytes())
            return [each for each in found["features"] if each.get("geometry")]
    except OSError as error:
        raise InputError(f"Cannot read the map {quoted(source)}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("The map is not a GeoJSON feature collection. Export it as one.") from None
    raise InputError(f"The map is over the limit of {MAP_BYTES // MEGABYTE} MB. Simplify it.")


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
