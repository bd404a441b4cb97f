"""Cases that a list holds twice, as when two extracts overlap."""

import numpy as np
import pyarrow as pa

from tocsin.arrays import Flags, Ints
from tocsin.notes import warning
from tocsin.reading import column_kinds as kinds
from tocsin.reading import vocabulary as words
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.table import Coded, Column, Table, in_one_chunk, key_of
from tocsin.wording import counted, quoted


def repeated_records(table: Table, days: Coded, options: ReadOptions, journal: Journal) -> Flags:
    """Without a record number, two like rows are two people."""
    repeated = np.zeros(len(table), dtype=bool)
    numbered = [column for column in table.columns[:200] if kinds.is_record_number(column)]
    numbered.sort(key=lambda column: (column.name not in words.RECORD, -column.distinct_share))
    known = journal.settle("record numbers", [column.name for column in numbered[:1]])
    numbers = next((column for column in table.columns if column.name in known), None)
    if numbers is None or options.repeated == "sum" or not len(rows := _shared(numbers)):
        return repeated
    own = [_cells(numbers, rows)]
    key = key_of([*own, days.take(rows)])
    alike = _earlier(key)
    if options.repeated != "last":
        others = [_cells(each, rows) for each in table.columns if not kinds.is_numbering(each)]
        same = _earlier(key_of(others, key))
        if numbers.name not in words.RECORD and same.sum() < 0.8 * _earlier(key_of(own)).sum():
            return repeated  # a postcode or a diagnosis, which people share
        if (differing := rows[alike & ~same]).size:
            journal.note(
                f"The same {quoted(numbers.name)} and date come again with other details in "
                f"{counted(len(differing), 'row')} ({journal.lines(table.lines[differing])}). Each "
                "was counted. To count them once, set repeated dates to last."
            )
        alike = same
    repeated[rows[alike]] = True
    if repeated.any():
        text = (
            f"Counted once: {counted(int(repeated.sum()), 'record')} repeated, "
            f"{quoted(numbers.name)} included ({journal.lines(table.lines[repeated])})."
        )
        journal.note(warning(text, "Count every row", repeated="sum"))
    return repeated


def _shared(column: Column) -> Ints:
    """The rows whose cell is not blank, and is in another row too."""
    try:  # sorting numbers is quicker than hashing text
        numbers = [each.dictionary.cast(pa.int64()).take(each.indices) for each in column.chunks]
        codes, filled = np.concatenate(numbers), np.ones(1, dtype=bool)
    except pa.ArrowInvalid:
        cells = in_one_chunk(column.chunks)
        codes = cells.indices.to_numpy()
        filled = codes != cells.dictionary.index("").as_py()
    ordered = np.sort(codes)
    return np.flatnonzero(np.isin(codes, ordered[1:][ordered[1:] == ordered[:-1]]) & filled)


def _cells(column: Column, rows: Ints) -> Coded:
    return Column(column.name, pa.chunked_array(column.chunks).take(rows).chunks).coded


def _earlier(key: Ints) -> Flags:
    """All but the last of those that are equal."""
    found = np.ones(len(key), dtype=bool)
    found[len(key) - 1 - np.unique(key[::-1], return_index=True)[1]] = False
    return found
