"""Counts and fits as stored: Parquet, and compressed JSON. Nothing is pickled."""

import base64
import gzip
import io
import json
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

import tocsin
from tocsin.margins import Margin
from tocsin.reading import limits
from tocsin.resuming.state import Fits

_ABOUT = b"tocsin"


def pack_counts(counts: tocsin.Counts) -> bytes:
    """The margins are in its metadata, so that no copy of the counts can be without its own."""
    table, stored = pa.Table.from_pandas(counts.frame, preserve_index=False), io.BytesIO()
    about = {
        "frequency": str(counts.frequency),
        "apart": list(counts.apart),
        "margins": list(map(_pack_margin, counts.margins)),
    }
    with parquet.ParquetWriter(stored, table.schema, compression="zstd") as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({_ABOUT: json.dumps(about)})
    return stored.getvalue()


def unpack_counts(stored: bytes, frequency: str) -> tocsin.Counts:
    """`frequency` is for those of format 1, which do not hold their own."""
    shape = parquet.read_metadata(io.BytesIO(stored))
    limits.require(shape.num_rows, limits.SERIES_CELLS, "counts", "It is not an export.")
    limits.require(
        shape.num_rows * shape.num_columns, limits.CELLS, "cells", "It is not an export."
    )
    frame = pd.read_parquet(io.BytesIO(stored)).astype({"date": "datetime64[s]"})
    about = json.loads(shape.metadata[_ABOUT]) if _ABOUT in shape.metadata else frame.attrs
    frame.attrs = {}
    own = tocsin.Frequency(about.get("frequency", frequency))
    counts, packed = (
        tocsin.Counts(frame, own, apart=tuple(about.get("apart", ()))),
        about.get("margins", []),
    )
    cells = sum(np.prod(_shape(each, counts), dtype=float) for each in packed)
    limits.require(cells, limits.CELLS, "cells", "It is not an export.")
    return replace(counts, margins=tuple(_unpack_margin(each, counts) for each in packed))


def _pack_margin(margin: Margin) -> dict[str, Any]:
    cells = zlib.compress(margin.counts.astype("<i4").tobytes(), 3)
    about = {"column": margin.column, "values": margin.values, "of_total": margin.of_total}
    return about | {"counts": base64.b64encode(cells).decode()}


def _shape(packed: dict[str, Any], counts: tocsin.Counts) -> tuple[int, int, int]:
    series = 1 if packed["of_total"] else max(len(counts.groups), 1)
    return series, len(packed["values"]), len(counts.dates)


def _unpack_margin(packed: dict[str, Any], counts: tocsin.Counts) -> Margin:
    shape = _shape(packed, counts)
    most = 4 * int(np.prod(shape)) + 1
    cells = zlib.decompressobj().decompress(base64.b64decode(packed["counts"]), most)
    cube = np.frombuffer(cells, "<i4").reshape(shape).astype(np.int32)
    values = tuple(map(str, packed["values"]))
    return Margin(str(packed["column"]), values, cube, bool(packed["of_total"]))


def pack_fits(fits: Fits) -> bytes:
    return gzip.compress(json.dumps(fits, allow_nan=False).encode(), compresslevel=1, mtime=0)


def unpack_fits(stored: bytes) -> Fits:
    with gzip.open(io.BytesIO(stored)) as file:
        text = file.read(limits.UNPACKED_BYTES + 1)
    limits.require_size(len(text), limits.UNPACKED_BYTES, " when unpacked")
    fits: Fits = json.loads(text)
    return fits
