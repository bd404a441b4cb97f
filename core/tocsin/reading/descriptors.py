"""The columns that describe cases, such as place, age and sex, and never those that name people."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from tocsin.reading import datasus
from tocsin.reading import vocabulary as words
from tocsin.reading.column_kinds import is_label, is_record_number
from tocsin.reading.date_columns import holds_dates
from tocsin.reading.filters import OLDEST, bounds_of
from tocsin.reading.journal import Journal
from tocsin.reading.roles import Roles
from tocsin.reading.table import Coded, Column, Table

KEPT = "margins"  # what a file settles: the columns and values that its updates are counted by
AGE_BANDS = {
    "0 to 4": 5, "5 to 14": 15, "15 to 24": 25, "25 to 44": 45, "45 to 64": 65, "65 to 79": 80,
    "80 and over": float("inf"),
}  # fmt: skip

_KINDS = (words.AGE, words.PLACE, words.SEX, words.DIAGNOSIS)
_MOST_DISTINCT = 6000
_MOST_AGE_CODES = 12  # so few numbers stand for bands, and are not years
_LONGEST, _LONGEST_DIAGNOSIS = 40, 120  # characters in the mean cell; more is free text
_CALENDAR = (words.YEAR, words.MONTH, words.WEEK, words.DAY, words.SEASON)
_YEARS_OF_AGE = words.Words(
    "age idade edad alter eta in en em at of years year yrs anos ans jahre jahren anni patient "
    "paciente admission onset death diagnosis"
)
_INFANT = r"([1-4]?\d) ?(d|days?|dias?|w|weeks?|m|mo|months?|mes|meses|mois)"


@dataclass(frozen=True, eq=False)
class Descriptor:
    name: str
    cells: Coded
    in_bands: bool  # its ages in years were put into `AGE_BANDS`


def descriptors(table: Table, roles: Roles, journal: Journal) -> Iterator[Descriptor]:
    """The likeliest to matter first. An update has those of the first file."""
    if journal.earlier:
        kept = journal.earlier.get(KEPT, {}).get("columns", {})
        for column in table.columns:
            if column.name in kept:
                yield _described(table, column, kept[column.name]["in_bands"])
        return
    dates = [*(roles.date.columns if roles.date else ()), roles.report_date]
    taken = [*roles.groups, *roles.covariates, *dates]
    spare = table.columns[:200] if roles.layout == "cases" else roles.strata
    for column in _by_turns([column for column in spare if column not in taken]):
        if not _describes(column, is_list=roles.layout == "cases"):
            continue
        if _holds_years(table, column):
            yield _described(table, column, in_bands=True)
        elif column.name not in words.AGE or not _holds_exact_ages(column):
            yield _described(table, column, in_bands=False)


def _by_turns(columns: list[Column]) -> list[Column]:
    """One of each kind before a second of any, and those of no known kind last."""
    seen: Counter[int] = Counter()
    order = {}
    for column in columns:
        kind = _kind(column.name)
        order[column] = (kind == len(_KINDS), seen[kind], kind)
        seen[kind] += 1
    return sorted(columns, key=order.__getitem__)


def _kind(name: str) -> int:
    return next((at for at, kind in enumerate(_KINDS) if name in kind), len(_KINDS))


def _describes(column: Column, *, is_list: bool) -> bool:
    name = column.name
    if name in words.PERSONAL or name in words.OUTCOME or name.upper() == datasus.AGE_UNIT:
        return False
    if _kind(name) == len(_KINDS) and any(
        name in kind for kind in (words.NAME, words.RECORD, *_CALENDAR)
    ):
        return False
    if max(len(chunk.dictionary) for chunk in column.chunks) > _MOST_DISTINCT:
        return False
    if name in words.AGE:
        return not holds_dates(column)
    if is_list and (column.is_identifier or is_record_number(column)):
        return False
    longest = _LONGEST if _kind(name) == len(_KINDS) else _LONGEST_DIAGNOSIS
    if sum(map(len, column.sample)) > longest * len(column.sample):
        return False
    return is_label(column) or any(kind.is_all_of(name) for kind in _KINDS)


def _holds_years(table: Table, column: Column) -> bool:
    if column.name not in words.AGE:
        return False
    named = _YEARS_OF_AGE.is_all_of(column.name)
    return bool(datasus.ages_in_years(table, column)) or (named and _holds_exact_ages(column))


def _holds_exact_ages(column: Column) -> bool:
    found = (bounds_of(words.folded(cell[:40]), alone=True) for cell in column.coded.values)
    return sum(bool(each and each[0] == each[1]) for each in found) > _MOST_AGE_CODES


def _described(table: Table, column: Column, in_bands: bool) -> Descriptor:
    cells = (in_bands and datasus.ages_in_years(table, column)) or column.coded
    labels = [words.as_label(_band(cell) if in_bands else cell) for cell in cells.values]
    return Descriptor(column.name, Coded(cells.codes, labels), in_bands)


def _band(cell: str) -> str:
    """Blank if the age is not known, or is a range that no one band holds."""
    text = words.folded(cell[:40])
    bounds = (0, 0) if re.fullmatch(_INFANT, text) else bounds_of(text, alone=True)
    if bounds is None or bounds[0] > OLDEST:
        return ""
    low, high = (
        next(band for band, end in AGE_BANDS.items() if min(age, OLDEST) < end) for age in bounds
    )
    return low if low == high else ""
