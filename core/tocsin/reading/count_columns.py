"""Whether each row is a case, and if not, which columns hold the counts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np

from tocsin.arrays import Ints
from tocsin.counts import Layout
from tocsin.counts.periods import Frequency, infer_frequency
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading import column_kinds as kinds
from tocsin.reading import vocabulary as words
from tocsin.reading.date_columns import DateColumn, holds_dates
from tocsin.reading.dates import NO_DATE, as_index, parse_dates
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.reading.table import Column
from tocsin.wording import listed, quoted

Found = tuple[Layout, list[Column]]

_FEW_CANDIDATES = 4
_MANY_COLUMNS = 15
_LARGE_CONSTANT = 100


@dataclass(frozen=True, eq=False)
class _Rhythm:
    """How the rows fall on the dates. A table has the same rows for each; cases come by chance."""

    date: DateColumn
    options: ReadOptions

    @cached_property
    def per_date(self) -> Ints:
        return np.bincount(self.date.cells.codes)[self.date.cells.used()]

    @property
    def repeats(self) -> bool:
        return bool(np.median(self.per_date) > 1 or self.per_date.mean() > 1.25)

    @property
    def uneven(self) -> bool:
        return self.repeats and np.mean(self.per_date == np.median(self.per_date)) <= 0.6

    @cached_property
    def scattered(self) -> bool:
        try:
            found = parse_dates(self.date.cells.values, self.date.name, "", self.options, Journal())
        except InputError:  # reported when they are read for good
            return False
        gaps = np.diff(days := np.unique(found.days[found.days != NO_DATE]))
        if found.frequency or len(gaps) < 5 or infer_frequency(as_index(days)) != Frequency.DAILY:
            return False
        return bool(np.median(gaps) > 1 and np.mean(gaps == np.median(gaps)) < 0.5)


def find_counts(
    date: DateColumn, spare: list[Column], options: ReadOptions, journal: Journal
) -> Found:
    """`spare` are the columns with no other role."""
    rhythm, numeric = _Rhythm(date, options), [each for each in spare if kinds.is_numeric(each)]
    possible = _possible(numeric, rhythm)
    if options.layout == "group-columns":
        return "group-columns", possible or _refuse(numeric)
    if exact := [column for column in spare if words.PLAIN_COUNT.is_all_of(column.name)]:
        return "periods", exact[:1]
    if not possible:
        return _without_counts(spare, numeric, rhythm, journal)
    ranked = sorted(possible, key=_rank)
    if not options.layout and _are_cases(ranked[0], spare, rhythm):
        journal.note("The rows are records of people, so each is one case.")
        return "cases", []
    if not any(
        column.name in words.COUNT for column in possible if not words.is_total(column.name)
    ):
        return _of_unknown_names(possible, spare, rhythm, journal)
    clear = words.names_a_count(best := ranked[0].name) or best.lower().startswith("total")
    if len(possible) > _FEW_CANDIDATES and not clear:
        _ask_which(ranked)
    if others := [quoted(column.name) for column in possible if column is not ranked[0]]:
        journal.note(
            f"The counts were taken from {quoted(ranked[0].name)}. "
            f"If they are in another column ({listed(others, 5)}), name it."
        )
    return "periods", ranked[:1]


def _possible(numeric: list[Column], rhythm: _Rhythm) -> list[Column]:
    may_be_list = rhythm.repeats or rhythm.scattered
    possible = [column for column in numeric if kinds.could_be_counts(column, may_be_list)]
    if rhythm.uneven:
        possible = [column for column in possible if not kinds.is_record_number(column)]
    for unlikely in (
        lambda column: kinds.is_key(column, len(rhythm.per_date)),
        kinds.has_fractions,
        kinds.is_calendar,
    ):
        possible = [column for column in possible if not unlikely(column)] or possible
    varying = [column for column in possible if not kinds.constant_of(column)]
    # Among several regions, a small one might be filled in with one number.
    least = _LARGE_CONSTANT if len(varying) > 1 else 1
    possible = [
        c for c in possible if kinds.constant_of(c) < least or words.names_a_count(c.name)
    ] or possible
    if len(codes := [column for column in numeric if len(column.name) == 2]) > 4:
        return [c for c in numeric if c in possible or c in codes]  # states such as ID and SE
    return possible


def _without_counts(
    spare: list[Column], numeric: list[Column], rhythm: _Rhythm, journal: Journal
) -> Found:
    tabular = not (rhythm.repeats or rhythm.scattered)
    unreadable = [c for c in spare if words.names_a_count(c.name) and not rhythm.repeats]
    if unreadable or (len(spare) == 1 and tabular and not numeric):
        return "periods", (unreadable or spare)[:1]  # so that its faults are listed
    derived = any(column.name in words.DERIVED for column in numeric)
    if (
        rhythm.options.layout
        or (numeric and tabular)
        or (derived and not _has_people(spare, signs=2))
    ):
        _refuse(numeric)
    if tabular and rhythm.per_date.max() == 1 and len(rhythm.per_date) >= 10:
        raise InputError(
            "No column holds counts, and no date repeats. Add the counts, or if each row "
            "really is one case, set the layout to a row for each case."
        )
    journal.note("No column holds counts, so each row was taken as one case.")
    return "cases", []


def _are_cases(best: Column, spare: list[Column], rhythm: _Rhythm) -> bool:
    """Asks if the likeliest column of counts may well be something that a list records."""
    named, plain = best.name in words.COUNT, words.names_a_count(best.name)
    if kinds.constant_of(best) == 1 and rhythm.uneven:
        return True
    if not (rhythm.uneven or rhythm.scattered):
        doubtful = not plain and (
            kinds.is_calendar(best) or kinds.constant_of(best) >= _LARGE_CONSTANT
        )
    elif plain:  # but a list may say yes or no under "deaths"
        doubtful = set(best.sample) <= {"0", "1", "2", "9"} and _has_people(spare, signs=1)
    elif (kinds.has_few_values(best) or not named) and _has_people(spare, signs=2):
        return True
    elif named:
        coded = kinds.has_few_values(best) and (
            best.name in words.CODE or not kinds.is_mostly_small(best)
        )
        doubtful = coded or any(map(kinds.is_record_number, spare))
    else:
        doubtful = rhythm.repeats or not kinds.is_mostly_small(best)
    if doubtful:
        raise InputError(
            f"The numbers in {quoted(best.name)} may or may not be a count: they could be codes or "
            "ages. Name the count column, or set the layout to a row for each case."
        )
    return False


def _has_people(spare: list[Column], signs: int) -> bool:
    """So many of: record numbers, more dates, an age in single years, and a form's many columns."""
    found = (
        any(map(kinds.is_record_number, spare)),
        any(map(holds_dates, spare)),
        any(
            c.name in words.AGE and kinds.is_numeric(c) and not kinds.has_few_values(c)
            for c in spare
        ),
        len(spare) >= _MANY_COLUMNS and 2 * sum(map(kinds.has_few_values, spare)) > len(spare),
    )
    return sum(found) >= signs


def _of_unknown_names(
    possible: list[Column], spare: list[Column], rhythm: _Rhythm, journal: Journal
) -> Found:
    parts = [column for column in possible if not words.is_total(column.name)]
    shown = listed([quoted(column.name) for column in parts], 5)
    if len(parts) < 2:
        return "periods", sorted(possible, key=_rank)[:1]
    if rhythm.repeats or rhythm.options.layout:
        if len(parts) < len(possible):
            return "periods", [column for column in possible if column not in parts][:1]
        _ask_which(parts)
    journal.note(f"Each of {shown} was taken as a group. If only one holds the counts, name it.")
    if others := [quoted(column.name) for column in spare if column not in possible]:
        journal.note(f"Not taken as groups: {listed(others, 12)}.")
    if same := [quoted(column.name) for column in parts if kinds.constant_of(column)]:
        journal.note(
            warning(f"The same number is in every row of {listed(same)}. It may be a code.")
        )
    return "group-columns", possible


def _ask_which(columns: list[Column]) -> NoReturn:
    shown = listed([quoted(column.name) for column in columns], 20)
    raise InputError(f"The counts may be in any of {shown}. Name the count column.")


def _rank(column: Column) -> tuple[bool, ...]:
    name = column.name
    return (
        name not in words.COUNT,
        name in words.RUNNING or kinds.is_running(column),
        name in words.BOUND or name in words.ESTIMATE,
        name in words.CODE,
    )


def _refuse(numeric: list[Column]) -> list[Column]:
    if not numeric:
        raise InputError("No column holds numbers. Name the count column, or another layout.")
    names = listed([quoted(column.name) for column in numeric], 6)
    raise InputError(
        f"No column seems to hold counts: the numbers in {names} look like rates, means or "
        "labels. Export the counts themselves, or name their column."
    )
