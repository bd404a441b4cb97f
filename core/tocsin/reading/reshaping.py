"""Tables that need another shape first: dates in two pieces, or labels packed into one cell."""

import calendar
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading import vocabulary as words
from tocsin.reading.date_columns import holds_dates
from tocsin.reading.date_spellings import is_year, looks_like_date, part_of_year
from tocsin.reading.dates import TOO_COARSE
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import Kind, kind_of
from tocsin.reading.options import ReadOptions
from tocsin.reading.rows import filled_rows
from tocsin.reading.table import Column, Table, encode, in_one_chunk
from tocsin.wording import listed, quoted

_YEAR, _COUNT = "Year", "Count"
_FULL_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\b\d\d? (de )?[^\W\d]{3,}\.?,? (de )?\d{4}"


def with_split_keys(table: Table) -> Table:
    """Eurostat packs the labels into one column, under a heading such as sex,unit,geo\\time."""
    key = table.columns[0]
    names = key.name.partition("\\")[0].split(",")
    if "\\" not in key.name or len(names) < 2:
        return table
    cells = [cell.split(",") for cell in key.coded.values]
    if set(map(len, cells)) != {len(names)}:
        return table
    parts = zip(names, zip(*cells, strict=True), strict=True)
    columns = [Column(name, [encode(own).take(key.coded.codes)]) for name, own in parts]
    return replace(table, columns=[*columns, *table.columns[1:]])


def with_whole_dates(table: Table, options: ReadOptions, journal: Journal) -> Table:
    """With a column of years, and a row for each count. A table that needs neither is unchanged."""
    first, names = table.columns[:12], {each.name for each in table.columns}
    years = next((each for each in first if _mostly(each, is_year) and _counts_nothing(each)), None)
    labels = [
        each for each in table.columns[:200] if each is not years and not _is_period(each.name)
    ]
    dated = any(looks_like_date(name) and not is_year(name) for name in names)
    if dated or (options.date and names.issuperset(options.date)) or any(map(holds_dates, labels)):
        return table
    fewest = 1 if journal.earlier else 2
    if len(across := [each for each in table.columns if is_year(each.name)]) >= fewest:
        return _of_years_across(table, across, journal)
    if len(parts := _parts_across(table)) > fewest or (parts and journal.earlier):
        across = [each for each in table.columns if each.name in parts]
        unit = "Week" if parts[across[0].name].startswith("W") else "Period"
        long = _melted(table, across, unit, list(parts.values()), journal)
        long = long if years else _with_title_year(long, long.find(unit), journal)
        # The headings' wording may tell the kind of week.
        title, melted = (
            f"{table.title} {across[0].name}",
            (years.name if years else _YEAR, unit, _COUNT),
        )
        return _without_missing_days(replace(long, title=title, melted=melted))
    part = next((each for each in first if _holds_parts(each, leads=False)), None)
    if part and not years and not any(name in words.YEAR for name in names):
        return _with_title_year(table, part, journal)
    return table


def _of_years_across(table: Table, across: list[Column], journal: Journal) -> Table:
    before = table.columns[: table.columns.index(across[0])]
    part = next((each for each in before if _holds_parts(each, leads=len(before) == 1)), None)
    if part is None:
        raise InputError(TOO_COARSE)
    long = _melted(table, across, _YEAR, [each.name for each in across], journal)
    return _without_missing_days(replace(long, melted=(_YEAR, part.name, _COUNT)))


def _is_period(name: str) -> bool:
    return is_year(name) or part_of_year(name) is not None


def _counts_nothing(column: Column) -> bool:
    named = column.name in words.YEAR or column.name in words.SEASON
    return not _is_period(column.name) and (named or not column.name.isdigit())


def _mostly(column: Column, test: Callable[[str], object]) -> bool:
    return 4 * sum(bool(test(cell)) for cell in column.sample) > 3 * len(column.sample)


def _holds_parts(column: Column, *, leads: bool) -> bool:
    """Bare numbers do if their name says so, or if they lead a table of years."""
    named = (
        column.name in words.WEEK or column.name in words.MONTH
    ) and column.name not in words.COUNT
    if named or leads:
        return _mostly(
            column, lambda cell: part_of_year(cell) or (cell.isdecimal() and 0 < int(cell[:3]) < 54)
        )
    return _mostly(column, lambda cell: (found := part_of_year(cell)) and not found.startswith("W"))


def _parts_across(table: Table) -> dict[str, str]:
    names = [each.name for each in table.columns]
    found = {name: part for name in names if (part := part_of_year(name))}
    text = " ".join([table.title, *names[:3]])
    if not found and (text in words.WEEK or text in words.MONTH):
        numbers = [name for name in names if name.isdecimal() and len(name) < 3]
        weekly = text in words.WEEK and (text not in words.MONTH or len(numbers) > 12)
        found = {name: f"W{name}" if weekly else name for name in numbers}
    if found and (
        again := [name for name in names if re.sub(r" \(\d+\)$", "", name) in found.keys() - {name}]
    ):
        raise InputError(
            f"The heading {quoted(again[0].rpartition(' ')[0])} comes twice, with no year. "
            "Write each heading with its year."
        )
    return found


def _melted(
    table: Table, across: list[Column], name: str, heads: list[str], journal: Journal
) -> Table:
    """Column after column. Those to the right of them hold totals and means, and are left out."""
    rows = np.flatnonzero(filled_rows(table, across, journal))
    limits.require_shape(len(rows) * len(across), 1)
    every = np.tile(rows, len(across))
    before = table.columns[: table.columns.index(across[0])]
    counts = pa.concat_arrays(
        [in_one_chunk(each.chunks).take(rows).dictionary_decode() for each in across]
    )
    columns = [
        *(
            Column(each.name, [in_one_chunk(each.chunks).take(every)])
            for each in before
            if each.sample
        ),
        Column(name, [encode(heads).take(np.repeat(np.arange(len(heads)), len(rows)))]),
        Column(_COUNT, [encode(counts)]),
    ]
    return replace(table, columns=columns, lines=table.lines[every])


def _without_missing_days(table: Table) -> Table:
    """A grid has a place for 29 February and week 53 in every year."""
    year, part, count = (table.find(name).coded for name in table.melted)
    empty = count.test(lambda cell: cell == "0" or kind_of(cell) not in (Kind.NUMBER, Kind.TEXT))
    leap = year.test(lambda cell: cell.isdecimal() and calendar.isleap(int(cell)))
    leap_day = part.test(lambda cell: (part_of_year(cell) or cell) == "2-29")
    last_week = part.test(lambda cell: (part_of_year(cell) or cell) in ("W53", "53"))
    rows = np.flatnonzero(~(empty & ((leap_day & ~leap) | last_week)))
    columns = [Column(each.name, [in_one_chunk(each.chunks).take(rows)]) for each in table.columns]
    return replace(table, columns=columns, lines=table.lines[rows])


def _with_title_year(table: Table, part: Column, journal: Journal) -> Table:
    text = re.sub(_FULL_DATE, "", table.title)
    years = sorted(set(re.findall(r"(?<!\d)(?:19|20)\d\d(?:[-/–]\d\d(?!\d))?(?!\d)", text)))
    if len(years) != 1:
        found = f"the title names {listed(years, 4)}" if years else "no title gives their year"
        raise InputError(
            f"The periods in {quoted(part.name)} have no year, and {found}. "
            "Add a column with each row's year, or export one year at a time."
        )
    order = [part_of_year(cell) or cell for cell in part.coded.values]
    numbers = [
        tuple(map(int, re.findall(r"\d+", each)))
        for each in order
        if re.fullmatch(r"W?[\d-]+", each)
    ]
    if years[0].isdecimal() and numbers not in (sorted(numbers), sorted(numbers, reverse=True)):
        raise InputError(
            f"The periods in {quoted(part.name)} run on past the end of a year, and the title "
            f"names only {years[0]}. Add a column with each row's year."
        )
    journal.note(f"The year, {years[0]}, was taken from the title.")
    column = Column(_YEAR, [encode(years).take(np.zeros(len(table), dtype=np.int32))])
    return replace(table, columns=[*table.columns, column])
