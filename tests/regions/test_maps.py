import io
import json

import pytest
import shapefile

import tocsin
from tests.reading.test_formats import zipped
from tocsin.regions.geography import read_map


def square(west, east):
    return [[west, 0], [west, 2], [east, 2], [east, 0], [west, 0]]


def geojson(kind, coordinates):
    geometry = {"type": kind, "coordinates": coordinates}
    return json.dumps({"features": [{"properties": {"name": "A"}, "geometry": geometry}]}).encode()


def shapes(encoding, **more):
    files = {kind: io.BytesIO() for kind in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        writer.field("NM_MUN", "C")
        writer.poly([square(10, 14)])
        writer.record("São Luís")
    parts = {kind: file.getvalue() for kind, file in files.items()} | more
    return zipped({f"maps/Towns.{kind}": content for kind, content in parts.items()})


@pytest.mark.parametrize(
    ("encoding", "more"), [("utf-8", {}), ("latin-1", {}), ("cp850", {"cpg": "850"})]
)
def test_a_zipped_shapefile(encoding, more):
    found = read_map(shapes(encoding, **more), ["São Luís"])
    assert (found.coordinates, list(found.outlines)) == ({"São Luís": (1, 12)}, ["São Luís"])


@pytest.mark.parametrize(
    ("more", "cause"),
    [({"prj": 'PROJCS["UTM"]'}, "not in degrees"), ({"dbf": b"x"}, "whole zipped shapefile")],
)
def test_one_that_cannot_be_used_says_why(more, cause):
    with pytest.raises(tocsin.InputError, match=cause):
        read_map(shapes("utf-8", **more), ["São Luís"])


def test_a_region_split_at_180_degrees_lies_there():
    split = geojson("MultiPolygon", [[square(179, 180)], [square(-180, -177)]])
    assert read_map(split, ["A"]).coordinates["A"] == pytest.approx((1, -179))


def test_a_polygon_with_a_spike_keeps_its_outline():
    ring = [[0, 0], [0, 2], [2, 2], [5, 5], [2, 2], [2, 0], [0, 0]]
    assert read_map(geojson("Polygon", [ring]), ["A"]).outlines["A"]["type"] == "Polygon"
