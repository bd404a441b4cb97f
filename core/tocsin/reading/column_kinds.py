"""What a column seems to hold, from its name and a sample of its cells."""

import re

import numpy as np

from tocsin.arrays import Ints
from tocsin.reading import vocabulary as words
from tocsin.reading.date_columns import holds_dates
from tocsin.reading.numbers import Kind, kind_of
from tocsin.reading.table import Column

_COORDINATE = words.Words("latitude longitude")
_NOT_COUNTS = (words.POPULATION, words.DERIVED, words.CONDITION, _COORDINATE)
_NOT_COUNTS_ALONE = (words.YEAR, words.MONTH, words.WEEK, words.MEASURE, words.BOUND)
_NOT_COUNTS_IN_FULL = (words.LABEL, words.DAY, words.LATITUDE, words.LONGITUDE)
_RATE_OR_WINDOW = (
    r"[a-z]_?100(k|000)?$|(?i:last[ _]?(7|14|28)(?!\d)|(?<!\d)(7|14|28)[ _-]?(days?|d|t|tage)\b)"
)
_EVEN = 1.2
_FEW_VALUES = 12


def is_numeric(column: Column) -> bool:
    kinds = list(map(kind_of, column.sample))
    if Kind.NUMBER in kinds or Kind.TEXT in kinds:
        return kinds.count(Kind.NUMBER) >= kinds.count(Kind.TEXT)
    kinds += map(kind_of, column.chunks[-1].dictionary[:100].to_pylist())
    suppressed = any(cell.startswith(("*", "<")) for cell in column.sample)
    return Kind.TEXT not in kinds and (suppressed or Kind.NUMBER in kinds or Kind.DASH in kinds)


def has_fractions(column: Column) -> bool:
    fraction = re.compile(r".*[.,](?!0*$|\d{3}$)\d+")
    return 5 * sum(bool(fraction.fullmatch(cell)) for cell in column.sample) > len(column.sample)


def is_label(column: Column) -> bool:
    return not holds_dates(column) and (not is_numeric(column) or _is_code(column))


def is_key(column: Column, dates: int) -> bool:
    """Numbers that each come about equally often, on every date, name something. Counts do not."""
    if len(column.chunks[0].dictionary) < 2 or column.is_identifier or column.name in words.COUNT:
        return False
    often = np.bincount(column.coded.codes)
    return bool(often.max() <= _EVEN * often.min() and _EVEN * often.min() >= dates > 5)


def could_be_counts(column: Column, may_be_list: bool) -> bool:
    name = column.name
    if any(name in kind for kind in _NOT_COUNTS) or holds_dates(column):
        return False
    if re.search(_RATE_OR_WINDOW, name):
        return False
    if name not in words.COUNT and any(name in kind for kind in _NOT_COUNTS_ALONE):
        return False
    if any(kind.is_all_of(name) for kind in _NOT_COUNTS_IN_FULL) or name in words.RECORD:
        return False
    if _is_code(column) and (may_be_list or _is_padded(column)):
        return False
    return not is_numbering(column) or (words.names_a_count(name) and not may_be_list)


def is_numbering(column: Column) -> bool:
    first = column.chunks[0][:50].to_pylist()
    return len(first) > 3 and any(
        first == [str(n) for n in range(at, at + len(first))] for at in (0, 1)
    )


def is_record_number(column: Column) -> bool:
    """Most cells differ, and it is named as one, or they are long and all written alike."""
    name, sample, share = column.name, column.sample, column.distinct_share
    if len(sample) < 5 or share <= 0.45 or name in words.PLACE or words.names_a_count(name):
        return False
    if not all(re.fullmatch(r"[\w/-]*\d[\w/-]*", cell) for cell in sample) or holds_dates(column):
        return False
    named = name in words.RECORD or bool(re.search(r"(?i)\b(no|nr|number)\.?$", name))
    if all(re.fullmatch(r"\d{1,4}", cell) for cell in sample):
        return named and share > 0.7
    return named or (len(set(map(len, sample))) == 1 and share > 0.7 and not has_few_values(column))


def has_few_values(column: Column) -> bool:
    return len(set(column.sample)) <= _FEW_VALUES


def is_mostly_small(column: Column) -> bool:
    """As counts are in a table that leaves its zeros out."""
    numbers = _whole_numbers(column.sample)
    return len(numbers) > 0 and bool(np.mean(numbers <= 1) >= 0.3)


def constant_of(column: Column) -> int:
    """The whole number in every row, or else 0. Counts vary."""
    same = len(column.sample) >= 8 and len(set(column.sample)) == 1
    return (
        int(_whole_numbers(column.sample[:1]).sum())
        if same and len(column.coded.values) == 1
        else 0
    )


def is_calendar(column: Column) -> bool:
    """Periods written as numbers, which step by one from row to row, or are of the form 202401."""
    if len(numbers := _whole_numbers(column.chunks[0][:2000].to_pylist())) < 6:
        return False
    years, parts = np.divmod(numbers, 100)
    if ((years >= 1950) & (years <= 2100) & (parts >= 1) & (parts <= 53)).all():
        return True
    steps = np.diff(numbers)
    steps = steps[steps != 0]
    if ((numbers >= 1950) & (numbers <= 2100)).all() and len(steps) <= len(numbers) / 10:
        return True
    return len(steps) >= 6 and max(np.mean(steps == 1), np.mean(steps == -1)) >= 0.8


def is_running(column: Column) -> bool:
    steps = np.diff(_whole_numbers(column.chunks[0][:2000].to_pylist()))
    rises, falls = sorted([(steps > 0).sum(), (steps < 0).sum()], reverse=True)
    return bool(rises >= 12 and falls <= 0.05 * rises)


def _whole_numbers(cells: list[str]) -> Ints:
    found = (re.fullmatch(r"([0-9]{1,15})(\.0)?", cell) for cell in cells)
    return np.array([int(each[1]) for each in found if each], dtype=np.int64)


def _is_code(column: Column) -> bool:
    """Written as a code, or named as one; but "age 65" and "Region 3" head counts."""
    name = column.name
    if name in words.RECORD or _is_padded(column) or "code" in words.words(name)[1:]:
        return True
    return name in words.LABEL and name not in words.COUNT and not any(map(str.isdigit, name))


def _is_padded(column: Column) -> bool:
    return 10 * sum(bool(re.fullmatch(r"0\d+|\d{10,}", cell)) for cell in column.sample) > len(
        column.sample
    )
