"""Counts and fits as stored: Parquet, and compressed JSON. Nothing is pickled."""

import base64
import gzip
import io
import json
import math
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import parquet

import tocsin
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.facts import UNCOUNTED_TYPES, Facts, Parts
from tocsin.counts.margins import Margin
from tocsin.reading import limits
from tocsin.reading.dates import as_numbers
from tocsin.reading.marginal_counts import MOST_COLUMNS
from tocsin.updates.merged_arrivals import COLUMNS
from tocsin.updates.revisions import Revisions
from tocsin.updates.state import Fits
from tocsin.wholeness.doubt import as_number

_ABOUT, _REVISIONS = b"tocsin", b"tocsin revisions"


def pack_counts(counts: tocsin.Counts, revisions: Revisions | None = None) -> bytes:
    """Margins, arrivals and facts are in its metadata, so that no copy of the counts lacks them."""
    table, stored = pa.Table.from_pandas(counts.frame, preserve_index=False), io.BytesIO()
    about: dict[str, object] = {
        "frequency": str(counts.frequency),
        "apart": list(counts.apart),
        "margins": list(map(_pack_margin, counts.margins)),
        "facts": _pack_facts(counts.facts),
    }
    if counts.arrivals:
        about["arrivals"] = _pack_arrivals(counts.arrivals)
    metadata = {_ABOUT: json.dumps(about)}
    if revisions:
        metadata[_REVISIONS] = json.dumps(
            _pack_arrivals(revisions.changes) | {"days": revisions.days}
        )
    with parquet.ParquetWriter(stored, table.schema, compression="zstd") as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(metadata)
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
    margins = tuple(_unpack_margin(each, counts) for each in packed)
    arrivals = _unpack_arrivals(about["arrivals"], counts) if "arrivals" in about else None
    if "facts" in about:
        facts = _unpack_facts(about["facts"])
    else:
        facts = Facts(since=as_number(own.last_day(counts.end)) + 1)
    return replace(counts, margins=margins, arrivals=arrivals, facts=facts)


def unpack_revisions(stored: bytes, counts: tocsin.Counts) -> Revisions | None:
    if (text := parquet.read_metadata(io.BytesIO(stored)).metadata.get(_REVISIONS)) is None:
        return None
    packed = json.loads(text)
    return Revisions(_unpack_arrivals(packed, counts), tuple(map(int, packed["days"])))


def _pack_arrivals(arrivals: Arrivals) -> dict[str, Any]:
    """Differences of neighbouring entries are small, and pack well."""
    columns = np.array([getattr(arrivals, name) for name in COLUMNS], dtype="<i8")
    columns[:3] = np.diff(columns[:3], prepend=0)
    planes = columns.view(np.uint8).reshape(-1, 8).T.tobytes()
    return {
        "as_of": arrivals.as_of,
        "since": arrivals.first_day,
        "size": len(arrivals.rows),
        "entries": base64.b64encode(zlib.compress(planes, 1)).decode(),
    }


def _unpack_arrivals(packed: dict[str, Any], counts: tocsin.Counts) -> Arrivals:
    size = len(COLUMNS) * int(packed["size"])
    limits.require(size, limits.CELLS, "cells", "It is not an export.")
    planes = zlib.decompressobj().decompress(
        base64.b64decode(packed["entries"]), 8 * max(size, 0) + 1
    )
    cells = np.frombuffer(planes, np.uint8).reshape(8, size).T.copy().view("<i8")
    columns = cells.reshape(len(COLUMNS), -1)
    rows, periods, reported = columns[:3].cumsum(axis=1)
    as_of = int(packed["as_of"])
    fits = (
        (rows >= 0)
        & (rows < max(len(counts.groups), 1))
        & np.isin(periods, as_numbers(counts.dates))
    )
    if not (fits & (periods <= reported) & (reported <= as_of)).all():
        raise tocsin.InputError(
            "The dates of report do not fit the counts. Export the monitor again."
        )
    return Arrivals(
        rows, periods, reported, columns[3].astype(np.float64), as_of, int(packed["since"])
    )


def _pack_margin(margin: Margin) -> dict[str, Any]:
    about = {"column": margin.column, "values": margin.values, "of_total": margin.of_total}
    return about | {"counts": _pack_cells(margin.counts)}


def _shape(packed: dict[str, Any], counts: tocsin.Counts) -> tuple[int, int, int]:
    series = 1 if packed["of_total"] else max(len(counts.groups), 1)
    return series, len(packed["values"]), len(counts.dates)


def _unpack_margin(packed: dict[str, Any], counts: tocsin.Counts) -> Margin:
    cube = _unpack_cells(packed["counts"], _shape(packed, counts))
    values = tuple(map(str, packed["values"]))
    return Margin(str(packed["column"]), values, cube, bool(packed["of_total"]))


def _pack_cells(cells: NDArray[np.int32]) -> str:
    return base64.b64encode(zlib.compress(cells.astype("<i4").tobytes(), 3)).decode()


def _unpack_cells(packed: str, shape: tuple[int, ...]) -> NDArray[np.int32]:
    size = math.prod(shape)
    limits.require(size, limits.CELLS, "cells", "It is not an export.")
    cells = zlib.decompressobj().decompress(base64.b64decode(packed), 4 * size + 1)
    return np.frombuffer(cells, "<i4").reshape(shape).astype(np.int32)


def _pack_facts(facts: Facts) -> dict[str, Any]:
    parts = [
        {
            "column": each.column,
            "groups": each.groups,
            "values": each.values,
            "days": each.days.tolist(),
            "frequency": str(each.frequency),
            "counts": _pack_cells(each.counts),
        }
        for each in facts.parts
    ]
    packed = {"parts": parts, "absent_is_zero": facts.absent_is_zero, "since": facts.since}
    if len(facts.uncounted):
        table = facts.uncounted.to_parquet(index=False, compression="zstd")
        return packed | {"uncounted": base64.b64encode(table).decode()}
    return packed


def _unpack_facts(packed: dict[str, Any]) -> Facts:
    since = None if packed["since"] is None else int(packed["since"])
    parts = tuple(map(_unpack_parts, packed["parts"][:MOST_COLUMNS]))
    facts = Facts(parts, absent_is_zero=bool(packed["absent_is_zero"]), since=since)
    if "uncounted" not in packed:
        return facts
    stored = base64.b64decode(packed["uncounted"])
    shape = parquet.read_metadata(io.BytesIO(stored))
    limits.require(
        shape.num_rows * shape.num_columns, limits.CELLS, "cells", "It is not an export."
    )
    table = pd.read_parquet(io.BytesIO(stored), columns=list(UNCOUNTED_TYPES))
    return replace(facts, uncounted=table.astype(UNCOUNTED_TYPES))


def _unpack_parts(packed: dict[str, Any]) -> Parts:
    keys = zip(map(str, packed["groups"]), map(str, packed["values"]), strict=True)
    groups, values = zip(*keys, strict=True)
    days, frequency = np.array(packed["days"], np.int64), tocsin.Frequency(packed["frequency"])
    counts = _unpack_cells(packed["counts"], (len(values), len(days)))
    return Parts(str(packed["column"]), groups, values, days, frequency, counts)


def pack_fits(fits: Fits) -> bytes:
    return gzip.compress(json.dumps(fits, allow_nan=False).encode(), compresslevel=1, mtime=0)


def unpack_fits(stored: bytes) -> Fits:
    with gzip.open(io.BytesIO(stored)) as file:
        text = file.read(limits.UNPACKED_BYTES + 1)
    limits.require_size(len(text), limits.UNPACKED_BYTES, " when unpacked")
    fits: Fits = json.loads(text)
    return fits
