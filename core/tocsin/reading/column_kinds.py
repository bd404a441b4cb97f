"""What a column seems to hold, from its name and a sample of its cells."""

import re

import numpy as np

from tocsin.reading import vocabulary as words
from tocsin.reading.date_columns import holds_dates
from tocsin.reading.numbers import Kind, kind_of
from tocsin.reading.table import Column

_NOT_COUNTS = (words.POPULATION, words.DERIVED, words.CONDITION)
_NOT_COUNTS_ALONE = (words.YEAR, words.MONTH, words.WEEK, words.MEASURE, words.BOUND)
_NOT_COUNTS_IN_FULL = (words.LABEL, words.DAY, words.LATITUDE, words.LONGITUDE)
_EVEN = 1.2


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


def could_be_counts(column: Column, dates_repeat: bool) -> bool:
    name = column.name
    if any(name in kind for kind in _NOT_COUNTS) or holds_dates(column):
        return False
    if re.search(r"[a-z]_?100(k|000)?$", name):
        return False
    if name not in words.COUNT and any(name in kind for kind in _NOT_COUNTS_ALONE):
        return False
    if any(kind.is_all_of(name) for kind in _NOT_COUNTS_IN_FULL) or name in words.RECORD:
        return False
    if _is_code(column) and (dates_repeat or _is_padded(column)):
        return False
    first = column.chunks[0][:50].to_pylist()
    numbering = any(first == [str(n) for n in range(at, at + len(first))] for at in (0, 1))
    return not (numbering and len(first) > 3 and not words.COUNT.is_all_of(name))


def _is_code(column: Column) -> bool:
    """Written as a code, or named as one; but "age 65" and "Region 3" head counts."""
    name = column.name
    if name in words.RECORD or _is_padded(column):
        return True
    return name in words.LABEL and name not in words.COUNT and not any(map(str.isdigit, name))


def _is_padded(column: Column) -> bool:
    return 10 * sum(bool(re.fullmatch(r"0\d+|\d{10,}", cell)) for cell in column.sample) > len(
        column.sample
    )
