"""Find the column, or the columns, that date each row."""

import re
from dataclasses import dataclass

import numpy as np

from tocsin.errors import InputError
from tocsin.reading import vocabulary as words
from tocsin.reading.date_spellings import TIME_OF_DAY, is_quarter, looks_like_date, spelling
from tocsin.reading.dates import TOO_COARSE
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.table import Coded, Column, Table, joined
from tocsin.wording import listed, quoted

_MOST_DISTINCT = 500_000


@dataclass(frozen=True, eq=False)
class DateColumn:
    columns: list[Column]
    cells: Coded  # without the time of day

    @property
    def name(self) -> str:
        return " + ".join(column.name for column in self.columns)

    @property
    def has_times(self) -> bool:
        return len(self.columns) == 1 and _has_times(self.columns[0])


def find_dates(table: Table, options: ReadOptions, journal: Journal) -> DateColumn:
    names = options.date
    if len(names) == 1 and "+" in names[0] and all(c.name != names[0] for c in table.columns):
        names = tuple(name.strip() for name in names[0].split("+"))
    columns = [table.find(name) for name in names] or _propose(table, journal)
    journal.understood(date=tuple(column.name for column in columns))
    if len(columns) > 1:
        return DateColumn(columns, _from_parts(columns, options, journal))
    cells = columns[0].rewritten(TIME_OF_DAY if _has_times(columns[0]) else None)
    if len(cells.values) > _MOST_DISTINCT and not holds_dates(columns[0]):
        raise InputError(f"{quoted(columns[0].name)} does not hold dates. Choose another column.")
    if any(re.search(r":\d\d.*(Z|UTC|GMT|[-+]\d\d:?\d\d)$", cell) for cell in columns[0].sample):
        journal.note("The times have a time zone. Each was given the date that is written.")
    return DateColumn(columns, cells)


def holds_dates(column: Column) -> bool:
    sample, name = column.sample[:60], column.name
    named = any(name in kind for kind in (words.DATE, words.WEEK, words.MONTH))
    if named and name not in words.COUNT and name not in words.DERIVED:
        return 2 * sum(spelling(cell) is not None for cell in sample) > len(sample)
    compact = sum(bool(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", cell)) for cell in sample)
    return 2 * (compact + sum(map(looks_like_date, sample))) > len(sample)


def _has_times(column: Column) -> bool:
    return any(re.search(TIME_OF_DAY, cell) for cell in column.sample)


def _propose(table: Table, journal: Journal) -> list[Column]:
    dated = [column for column in table.columns if holds_dates(column)]
    varying = [column for column in dated if len(set(column.sample)) > 1]
    parts = _parts(table)
    if candidates := varying or ([] if parts else dated):
        best = min(candidates, key=_rank)
        if others := [quoted(column.name) for column in candidates if column is not best]:
            journal.note(f"The dates were taken from {quoted(best.name)}, not {listed(others, 4)}.")
        return [best]
    if (
        named := parts
        or [column for column in table.columns if words.DATE.is_all_of(column.name)][:1]
    ):
        return named
    if any(is_quarter(cell) for c in table.columns for cell in (c.name, *c.sample[:1])):
        raise InputError(TOO_COARSE)
    raise InputError(
        "No column of dates was found. Name it, or write the dates in a form such as 2024-12-31, "
        "31/12/2024 or 2024-W52."
    )


def _rank(column: Column) -> tuple[bool, ...]:
    name, forms = column.name, {each.form for each in map(spelling, column.sample[:9]) if each}
    return (
        name in words.OTHER_DATE,
        not forms & {"day", "open", "serial"},  # a day says more than its week or month
        name not in words.EVENT_DATE,
        name in words.WEEK_ENDING,
    )


def _parts(table: Table) -> list[Column]:
    """Year and week; year and month; or year, month and day."""

    def first(kind: words.Words, *but: Column | None) -> Column | None:
        found = [c for c in table.columns if c.name in kind and c not in but and c.sample]
        return min(found, key=lambda column: not kind.is_all_of(column.name), default=None)

    year = first(words.YEAR)
    week, month = first(words.WEEK, year), first(words.MONTH, year)
    day = first(words.DAY, year, month, week)
    if year and month and day and words.DAY.is_all_of(day.name):
        return [year, month, day]
    return [year, other] if year and (other := week or month) else []


def _from_parts(columns: list[Column], options: ReadOptions, journal: Journal) -> Coded:
    if len(columns) > 3:
        raise InputError("A date has at most three columns: year, month and day.")
    columns = sorted(columns, key=lambda column: column.name not in words.YEAR)
    second = columns[1]
    weekly = len(columns) == 2 and (options.weeks or second.name in words.WEEK)

    def join(*cells: str) -> str:
        year, part, *day = (cell.removesuffix(".0") for cell in cells)
        if not (year and part):
            return year + part
        if weekly and part.isdigit():
            return f"{year}-W{part}"
        return "-".join([year, part, *day])

    year, *rest = (column.coded for column in columns)
    written = year.test(bool)
    if (merged := ~written & second.coded.test(lambda cell: 0 < len(cell) < 10)).any() and written[
        0
    ]:
        above = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
        year = Coded(np.where(merged, year.codes[above], year.codes), year.values)
        journal.note(f"A blank in {quoted(columns[0].name)} was taken as the year above it.")
    return joined([year, *rest], join)
