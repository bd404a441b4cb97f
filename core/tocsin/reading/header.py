"""From rows of cells to a table: find the header under any titles, and gather the columns."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest

import numpy as np
import pyarrow as pa

from tocsin.arrays import Ints
from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.date_spellings import is_year, looks_like_date, part_of_year
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import looks_like_number
from tocsin.reading.table import Column, NoRowsError, Table, encode

Row = Sequence[str]
Batch = tuple[list[Row] | pa.Table, Ints]  # rows or columns, and the line on which each row starts

TOP_ROWS = 200  # the first batch holds these, and the header is among them
_RUN = 5  # rows of data in a row, which titles never make
_LOOKED_AT = 60  # cells of a row


def table_of(batches: Iterator[Batch], journal: Journal, decimal: str | None) -> Table:
    rows, lines = next(batches, ([], np.zeros(0, dtype=np.int64)))
    top = [(at, [cell.strip() for cell in row]) for at, row in enumerate(rows) if _filled(row)]
    if not top:
        raise InputError("The file is empty. It needs a column of dates, and usually of counts.")
    limits.require_shape(0, max(map(len, rows)))
    place = _known_header([row for _, row in top], journal)
    if place is None:
        place = _header_place([row for _, row in top])
    if place is None:
        start, above, header = top[0][0], [], []
        journal.note("No header was found, so the columns are numbered.")
    else:
        start, above, header = top[place][0] + 1, [row for _, row in top[:place]], top[place][1]
    if above:
        where = f"{journal.line_word.lower()} {lines[start - 1]}"
        journal.note(f"The header is on {where}, under a title.")
        if _filled(above[-1]) > 1 and not above[-1][0].startswith("#"):  # a header of two rows
            header = [own or upper for own, upper in zip_longest(header, above[-1], fillvalue="")]
    width = _width(header) or max(_width(row) for _, row in top)
    typical = statistics.median_low([len(row) for at, row in top if at >= start] or [0])
    if len(header) >= typical:  # columns without a name, such as row numbers
        width = max(width, *(_width(row) for _, row in top[place or 0 :]))
        width = min(width, max(len(header), typical))
    names = _names(list(header[:width]) + [""] * (width - len(header)))
    columns, kept = _gather(chain([(rows[start:], lines[start:])], batches), names, journal)
    title = " ".join(cell for row in above for cell in row[:_LOOKED_AT])
    if place == _row_of_periods([row for _, row in top]) is not None and _is_void(rows, start):
        # A cross-tabulation's row for cases with no label, of which there were none.
        for column in columns:
            column.chunks.insert(0, encode([""]))
        kept = np.append(lines[start], kept)
    return Table(columns, kept, title, decimal)


def _known_header(rows: list[list[str]], journal: Journal) -> int | None:
    """The row that starts as the earlier file's header did. One period's column looks like data."""
    if not (known := journal.earlier.get("columns")):
        return None
    for at, row in enumerate(rows):
        names = _names(row)
        same = [name in known for name in names]
        dated = [bool(cell) and looks_like_date(cell) for cell in row]
        if same[0] and all(map(max, same, dated)) and (any(dated) or len(row) == len(known)):
            return at
    return None


def _header_place(rows: list[list[str]]) -> int | None:
    if (periods := _row_of_periods(rows)) is not None:
        return periods
    if (pieces := _row_of_pieces(rows)) is not None:
        return pieces
    usual = statistics.median_high([_filled(row) for row in rows if _is_data(row)] or [1])
    data = [_is_data(row) and 2 * _filled(row) > min(usual, 4) for row in rows]
    dated = [is_data and _has_date(row) for is_data, row in zip(data, rows, strict=True)]
    if 2 * sum(dated) > sum(data):  # then a row of numbers without a date may be the header
        data = dated
    starts = [at for at in range(len(rows)) if data[at] and all(data[at : at + _RUN])]
    first = starts[0] if starts else data.index(True) if any(data) else len(rows)
    candidates = [
        at
        for at in range(first)
        if 2 * _filled(rows[at]) >= usual and not _has_date(rows[at]) and not _all_numbers(rows[at])
    ]
    # A comment may hold more separators than the header does.
    widest = max(map(len, rows[first:] or rows[-1:]))
    if fitting := [at for at in candidates if len(rows[at]) == widest == _filled(rows[at])]:
        candidates = [at for at in candidates if at >= fitting[0] or len(rows[at]) <= widest]
    if not candidates:
        return None
    # The fullest row. Of equals, one that looks like data is a header only if no other is.
    most = max(_filled(rows[at]) for at in candidates)
    fullest = [at for at in candidates if _filled(rows[at]) == most]
    if len(fullest) > _RUN and first == len(rows):  # rows of codes, which do not look like data
        return fullest[0]
    return ([at for at in fullest if not _is_data(rows[at])] or fullest[:1])[-1]


def _row_of_periods(rows: list[list[str]]) -> int | None:
    """A header whose cells are dates, over rows whose cells are not."""
    for at, row in enumerate(rows[:-1][:40]):
        dated = [place for place, cell in enumerate(row[:_LOOKED_AT]) if looks_like_date(cell)]
        if (
            len(dated) >= 3
            and not all(is_year(row[place]) for place in dated)
            and 2 * len(dated) >= _filled(row[:_LOOKED_AT])
        ):
            below = [each[p] for each in rows[at + 1 : at + 20] for p in dated if p < len(each)]
            return at if 10 * sum(map(looks_like_date, below)) <= len(below) else None
    return None


def _row_of_pieces(rows: list[list[str]]) -> int | None:
    """A header of years, or of weeks, months or days with no year, over rows that have no date."""
    for at, row in enumerate(rows[:-1][:20]):
        cells = [cell for cell in row[:_LOOKED_AT] if cell]
        numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 5]
        in_sequence = len(numbers) > 1 and set(np.abs(np.diff(numbers))) == {1}
        years = sum(map(is_year, cells[1:]))
        of_years = years > 1 and (in_sequence or not numbers) and not cells[0].isdecimal()
        counted_off = (
            in_sequence and len(numbers) > 7 and numbers[0] == 1 and not cells[0].isdecimal()
        )
        if of_years or counted_off or sum(part_of_year(cell) is not None for cell in cells) > 2:
            below = (cell for each in rows[at + 1 : at + _RUN] for cell in each[:_LOOKED_AT])
            return (
                None if any(looks_like_date(cell) and not is_year(cell) for cell in below) else at
            )
    return None


def _gather(
    batches: Iterable[Batch], names: list[str], journal: Journal
) -> tuple[list[Column], Ints]:
    columns, kept, total, width = [Column(name, []) for name in names], [], 0, len(names)
    for rows, lines in batches:
        total += len(rows)
        limits.require_shape(total, width)
        if not len(rows):
            continue
        chunks = [encode(cells) for cells in _columns_of(rows, lines, width, journal)]
        filled = np.zeros(len(rows), dtype=bool)
        for chunk in chunks:
            filled |= chunk.indices.to_numpy() != chunk.dictionary.index("").as_py()
        if filled.any():
            for column, chunk in zip(columns, chunks, strict=True):
                column.chunks.append(chunk if filled.all() else chunk.filter(filled))
            kept.append(lines[filled])
    if not kept:
        raise NoRowsError("There are no rows under the header. Give a date on each line.", names)
    return columns, np.concatenate(kept)


def _columns_of(
    rows: list[Row] | pa.Table, lines: Ints, width: int, journal: Journal
) -> Iterable[Sequence[str] | pa.Array]:
    if isinstance(rows, pa.Table):
        if rows.num_columns == width:
            return [column.combine_chunks() for column in rows.columns]
        rows = list(zip(*rows.to_pydict().values(), strict=True))
    if set(map(len, rows)) != {width}:
        _check_overflow(rows, lines, width, journal)
        padding = [""] * width
        rows = [[*row, *padding][:width] for row in rows]
    return zip(*rows, strict=True)


def _check_overflow(rows: list[Row], lines: Ints, width: int, journal: Journal) -> None:
    """Cells beyond the header usually mean that a separator inside a cell has shifted the row."""
    long = [at for at, row in enumerate(rows) if _filled(row[width:]) and _is_data(row[:width])]
    if not journal.has_problems:  # one batch of these is enough to show the fault
        journal.problems(
            lines,
            np.array(long, dtype=np.int64),
            lambda at: (
                f"there are {_width(rows[at])} cells, but the header has {width}. "
                "Put quotes around a cell that holds the separator, or name the extra column."
            ),
        )


def _is_void(rows: list[Row], at: int) -> bool:
    return len(rows[at]) > 1 and not _filled(rows[at])


def _names(header: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for place, cell in enumerate(header, start=1):
        name = " ".join(cell.split()) or f"Column {place}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _width(row: Row) -> int:
    return max((place for place, cell in enumerate(row, start=1) if cell.strip()), default=0)


def _has_date(row: Row) -> bool:
    return any(map(looks_like_date, row[:_LOOKED_AT]))


def _all_numbers(row: Row) -> bool:
    return all(looks_like_number(cell) for cell in row[:_LOOKED_AT] if cell)


def _is_data(row: Row) -> bool:
    cells = [cell.strip() for cell in row[:_LOOKED_AT] if cell.strip()]
    return _has_date(cells) or any(map(looks_like_number, cells[:2])) or _mostly_numbers(cells)


def _mostly_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and sum(map(looks_like_number, cells)) >= min(len(cells) / 2, 3)
