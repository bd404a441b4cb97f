"""Counts and fits as stored: Parquet, and compressed JSON. Nothing is pickled."""

import gzip
import io
import json

import pandas as pd
from pyarrow import parquet

import tocsin
from tocsin.reading import limits
from tocsin.resuming.state import Fits


def pack_counts(counts: tocsin.Counts) -> bytes:
    frame = counts.frame.copy(deep=False)
    frame.attrs = {"frequency": str(counts.frequency), "apart": list(counts.apart)}
    return frame.to_parquet(compression="zstd", index=False)


def unpack_counts(stored: bytes, frequency: str) -> tocsin.Counts:
    """`frequency` is for those of format 1, which do not hold their own."""
    shape = parquet.read_metadata(io.BytesIO(stored))
    limits.require(shape.num_rows, limits.SERIES_CELLS, "counts", "It is not an export.")
    limits.require(
        shape.num_rows * shape.num_columns, limits.CELLS, "cells", "It is not an export."
    )
    frame = pd.read_parquet(io.BytesIO(stored)).astype({"date": "datetime64[s]"})
    about, frame.attrs = frame.attrs, {}
    own = tocsin.Frequency(about.get("frequency", frequency))
    return tocsin.Counts(frame, own, apart=tuple(about.get("apart", ())))


def pack_fits(fits: Fits) -> bytes:
    return gzip.compress(json.dumps(fits, allow_nan=False).encode(), compresslevel=1, mtime=0)


def unpack_fits(stored: bytes) -> Fits:
    with gzip.open(io.BytesIO(stored)) as file:
        text = file.read(limits.UNPACKED_BYTES + 1)
    limits.require_size(len(text), limits.UNPACKED_BYTES, " when unpacked")
    fits: Fits = json.loads(text)
    return fits
