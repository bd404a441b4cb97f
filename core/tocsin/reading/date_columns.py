"""Find the column, or the columns, that date each row."""

import re
from dataclasses import dataclass, replace

import numpy as np

from tocsin.errors import InputError
from tocsin.reading import datasus
from tocsin.reading import vocabulary as words
from tocsin.reading.date_spellings import (
    TIME_OF_DAY,
    is_quarter,
    is_year,
    looks_like_date,
    part_of_year,
    spelling,
)
from tocsin.reading.dates import TOO_COARSE
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.seasons import years_of
from tocsin.reading.table import Coded, Column, Table, joined
from tocsin.wording import listed, quoted

_MOST_DISTINCT = 500_000
_DAY, _MONTH, _YEAR = r"(0[1-9]|[12]\d|3[01])", r"(0[1-9]|1[0-2])", r"(19|20)\d\d"
_EIGHT_DIGITS = f"{_YEAR}{_MONTH}{_DAY}|({_DAY}{_MONTH}|{_MONTH}{_DAY}){_YEAR}"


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
    reported = table.find(options.reported) if options.reported else None
    columns = [table.find(name) for name in names or table.melted[:2]] or _propose(
        replace(table, columns=[each for each in table.columns if each is not reported]), journal
    )
    if reported in columns:
        raise InputError(
            f"{quoted(options.reported)} cannot date both the events and their reports. "
            "Choose another column for one of them."
        )
    journal.understood(date=tuple(column.name for column in columns))
    if len(columns) > 1:
        return DateColumn(columns, _from_parts(columns, options, journal))
    cells = days_of(columns[0])
    if len(cells.values) > _MOST_DISTINCT and not holds_dates(columns[0]):
        raise InputError(f"{quoted(columns[0].name)} does not hold dates. Choose another column.")
    if any(re.search(r":\d\d.*(Z|UTC|GMT|[-+]\d\d:?\d\d)$", cell) for cell in columns[0].sample):
        journal.note("The times have a time zone. Each was given the date that is written.")
    return DateColumn(columns, cells)


def days_of(column: Column) -> Coded:
    return column.rewritten(TIME_OF_DAY if _has_times(column) else None)


def holds_dates(column: Column) -> bool:
    sample, name = column.sample[:60], column.name
    named = any(name in kind for kind in (words.DATE, words.WEEK, words.MONTH))
    if named and name not in words.COUNT and name not in words.DERIVED:
        return 2 * sum(spelling(cell) is not None for cell in sample) > len(sample)
    compact = sum(bool(re.fullmatch(_EIGHT_DIGITS, cell)) for cell in sample)
    return 2 * (compact + sum(map(looks_like_date, sample))) > len(sample)


def _has_times(column: Column) -> bool:
    return any(re.search(TIME_OF_DAY, cell) for cell in column.sample)


def _propose(table: Table, journal: Journal) -> list[Column]:
    parts = _parts(table)
    dated = [column for column in table.columns if holds_dates(column) and column not in parts[:1]]
    varying = [column for column in dated if _days_in(column) > 1]
    if candidates := varying or ([] if parts else dated):
        most = max(map(_days_in, candidates))
        best = datasus.event_date(table) or min(candidates, key=lambda each: _rank(each, most))
        if others := [quoted(column.name) for column in candidates if column is not best]:
            journal.note(f"The dates were taken from {quoted(best.name)}, not {listed(others, 4)}.")
        return [best]
    serials = (
        column
        for column in table.columns
        if column.name in words.EVENT_DATE
        and column.sample
        and all(re.fullmatch(r"[34]\d{4}", cell) for cell in column.sample)
    )
    named = [*(column for column in table.columns if words.DATE.is_all_of(column.name)), *serials]
    if parts or named:
        return parts or named[:1]
    if any(is_quarter(cell) for c in table.columns for cell in (c.name, *c.sample[:1])):
        raise InputError(TOO_COARSE)
    raise InputError(
        "No column of dates was found. Name it, or write the dates in a form such as 2024-12-31, "
        "31/12/2024 or 2024-W52."
    )


def _days_in(column: Column) -> int:
    return len({re.sub(TIME_OF_DAY, "", cell) for cell in column.sample})


def _rank(column: Column, most_days: int) -> tuple[bool, ...]:
    name, forms = column.name, {each.form for each in map(spelling, column.sample[:9]) if each}
    return (
        name in words.OTHER_DATE,
        _spans_lifetimes(column),
        _is_patchy(column),
        not forms & {"day", "open", "serial"},  # a day says more than its week or month
        name not in words.EVENT_DATE,
        name in words.WEEK_ENDING,
        2 * _days_in(column) < most_days,  # of an extract or a batch
    )


def _spans_lifetimes(column: Column) -> bool:
    """As dates of birth do, whatever they are called."""
    years = [
        max(each.numbers) for each in map(spelling, column.sample) if each and each.form != "serial"
    ]
    return bool(years) and max(years) - min(years) > 40 and min(years) > 1800


def _is_patchy(column: Column) -> bool:
    cells = column.chunks[len(column.chunks) // 2][:200].to_pylist()
    return 10 * sum(spelling(cell) is None for cell in cells) > len(cells) + 10


def _parts(table: Table) -> list[Column]:
    """Year and week; year and month; or year, month and day."""

    def first(kind: words.Words, *but: Column | None) -> Column | None:
        found = [c for c in table.columns if c.name in kind and c not in but and c.sample]
        return min(found, key=lambda column: not kind.is_all_of(column.name), default=None)

    year = first(words.YEAR) or first(words.SEASON)
    if year and holds_dates(year) and not all(map(is_year, year.sample)):  # such as year_week
        return []
    week, month = first(words.WEEK, year), first(words.MONTH, year)
    day = first(words.DAY, year, month, week)
    if year and month and day and words.DAY.is_all_of(day.name):
        return [year, month, day]
    in_words = (c for c in table.columns if c.sample and all(map(part_of_year, c.sample[:9])))
    return [year, other] if year and (other := week or month or next(in_words, None)) else []


def _from_parts(columns: list[Column], options: ReadOptions, journal: Journal) -> Coded:
    if len(columns) > 3:
        raise InputError("A date has at most three columns: year, month and day.")
    columns = sorted(
        columns, key=lambda c: c.name not in words.YEAR and not is_year("".join(c.sample[:1]))
    )
    second = columns[1]
    past_twelve = any(cell.isdecimal() and 12 < int(cell[:3]) < 54 for cell in second.sample)
    spelled = any(str(part_of_year(cell))[0] == "W" for cell in second.sample)
    weekly = len(columns) == 2 and bool(
        options.weeks
        or second.name in words.WEEK
        or spelled
        or (past_twelve and second.name not in words.MONTH)
    )

    def join(*cells: str) -> str:
        year, part, *day = (cell.removesuffix(".0") for cell in cells)
        if not (year and part):
            return year + part
        if weekly and part.isdigit():
            return f"{year}-W{part}"
        return "-".join([year, part_of_year(part) or part, *day])

    year, *rest = (column.coded for column in columns)
    written = year.test(bool)
    if (merged := ~written & second.coded.test(lambda cell: 0 < len(cell) < 10)).any() and written[
        0
    ]:
        above = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
        year = Coded(np.where(merged, year.codes[above], year.codes), year.values)
        journal.note(f"A blank in {quoted(columns[0].name)} was taken as the year above it.")
    return joined([years_of(year, second.coded, weekly, journal), *rest], join)
