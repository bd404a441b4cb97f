"""Tables whose columns already have names and types: Parquet files and DataFrames."""

from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.journal import Journal
from tocsin.reading.table import Column, NoRowsError, Table, encode

_BATCH_ROWS = 65_536


def read_parquet(stream: IO[bytes], journal: Journal) -> Table:
    from pyarrow import parquet  # slow to load

    try:
        file = parquet.ParquetFile(stream)
        rows, groups = file.metadata.num_rows, range(file.metadata.num_row_groups)
        limits.require_shape(rows, file.metadata.num_columns)
        unpacked = sum(file.metadata.row_group(group).total_byte_size for group in groups)
        limits.require_size(unpacked, limits.UNPACKED_BYTES, " when unpacked")
        columns = [Column(name, []) for name in file.schema_arrow.names]
        for batch in file.iter_batches(_BATCH_ROWS):
            journal.progress(0.9 * len(columns[0].chunks) * _BATCH_ROWS / rows, "Reading the file")
            for column, values in zip(columns, batch.columns, strict=True):
                column.chunks.append(_as_text(values))
    except (pa.ArrowException, OSError, UnicodeError):
        raise InputError("The Parquet file is damaged. Export it again.") from None
    return typed_table(columns, rows, journal)


def read_frame(frame: pd.DataFrame, journal: Journal) -> Table:
    limits.require_shape(*frame.shape)
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.reset_index(names=frame.index.name or "date", allow_duplicates=True)
    columns = []
    for name, values in frame.items():
        if isinstance(values.dtype, pd.PeriodDtype):
            values = values.dt.start_time
        elif values.dtype == object:
            values = values.map(str, na_action="ignore").astype("string")
        whole = pa.array(values, from_pandas=True)
        whole = whole.combine_chunks() if isinstance(whole, pa.ChunkedArray) else whole
        pieces = (whole[at : at + _BATCH_ROWS] for at in range(0, len(whole), _BATCH_ROWS))
        columns.append(Column(str(name), [_as_text(piece) for piece in pieces]))
    return typed_table(columns, len(frame), journal)


def typed_table(columns: list[Column], rows: int, journal: Journal) -> Table:
    if not rows or not columns:
        names = [column.name for column in columns]
        raise NoRowsError("There are no rows. Give a date and a count on each.", names)
    journal.line_word = "Row"
    return Table(columns, np.arange(1, rows + 1, dtype=np.int64), decimal=".")


def _is_whole(values: pa.Array) -> bool:
    numbers = values.drop_null().to_numpy()
    return bool(((numbers == numbers.round()) & (np.abs(numbers) < 2**53)).all())


def _as_text(values: pa.Array) -> pa.DictionaryArray:
    try:
        if pa.types.is_floating(values.type) and _is_whole(values):  # or long codes get an exponent
            values = values.cast(pa.int64())
        return encode(values.cast(pa.string()))
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists and the like hold no counts
        return encode([""] * len(values))
