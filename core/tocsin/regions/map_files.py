"""A map's features, from GeoJSON or from a zipped shapefile."""

import io
import json
import re
import zipfile
from os import PathLike
from pathlib import Path
from typing import Any

from tocsin.errors import InputError
from tocsin.reading.limits import MEGABYTE
from tocsin.wording import quoted

MAP_BYTES = 100 * MEGABYTE
NOT_IN_DEGREES = "The map is not in degrees. Export it in WGS 84."

Features = list[dict[str, Any]]


def features_of(source: str | PathLike[str] | bytes) -> Features:
    try:
        _require_small(len(source) if isinstance(source, bytes) else Path(source).stat().st_size)
        content = source if isinstance(source, bytes) else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the map {quoted(source)}: {error.strerror}.") from None
    try:
        found = (
            _of_shapefile(content) if content.startswith(b"PK") else json.loads(content)["features"]
        )
        return [each for each in found if each.get("geometry")]
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in the libraries that read it
        raise InputError(
            "The map is not a GeoJSON feature collection or a whole zipped shapefile. "
            "Export it as one."
        ) from None


def _of_shapefile(content: bytes) -> Features:
    import shapefile

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {each.filename.lower(): each for each in archive.infolist()}
        layers = [name[:-4] for name in members if re.fullmatch(r"(?!__macosx).*\.shp", name)]
        if len(layers) != 1:
            raise InputError(f"The zip holds {len(layers)} shapefiles. Zip one, with its .dbf.")
        own = {kind: members.get(f"{layers[0]}.{kind}") for kind in ("shp", "dbf", "prj", "cpg")}
        _require_small(sum(each.file_size for each in own.values() if each))
        parts = {kind: archive.read(each) if each else b"" for kind, each in own.items()}
    if parts["prj"].lstrip().startswith(b"PROJ"):
        raise InputError(NOT_IN_DEGREES)
    declared = re.sub(r"^(ansi )?(?=\d{3,4}$)", "cp", parts["cpg"].decode().strip().lower())

    def read(encoding: str) -> Features:
        files: dict[str, Any] = {kind: io.BytesIO(parts[kind]) for kind in ("shp", "dbf")}
        with shapefile.Reader(**files, encoding=encoding) as reader:
            return [dict(each.__geo_interface__) for each in reader.iterShapeRecords()]

    try:
        return read(declared or "utf-8")
    except (UnicodeError, LookupError, shapefile.ShapefileException):
        return read("latin-1")  # the format's own default


def _require_small(size: int) -> None:
    if size > MAP_BYTES:
        raise InputError(f"The map is over the limit of {MAP_BYTES // MEGABYTE} MB. Simplify it.")
