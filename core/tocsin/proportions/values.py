"""Checks negatives and outcomes, whether they come as numbers or as words."""

import numpy as np
from numpy.typing import ArrayLike

from tocsin.arrays import Ints
from tocsin.errors import InputError
from tocsin.wording import quoted

OUTCOME_WORDS = dict.fromkeys(("yes", "y", "true", "positive"), 1) | dict.fromkeys(
    ("no", "n", "false", "negative"), 0
)
_MOST_NEGATIVES = 10**9


def as_number(value: object) -> float | None:
    try:
        return float(str(value))
    except ValueError:
        return None


def as_negatives(values: ArrayLike) -> Ints:
    cells = _cells(values)
    return _whole(cells, cells, _MOST_NEGATIVES, "Negatives are whole numbers from 0 to a billion.")


def as_outcomes(values: ArrayLike) -> Ints:
    cells = _cells(values)
    coded = [OUTCOME_WORDS.get(str(cell).strip().lower(), cell) for cell in cells]
    return _whole(cells, coded, 1, "An outcome is 1 or 0, yes or no, or true or false.")


def _cells(values: ArrayLike) -> list[object]:
    array = np.asarray(values, dtype=object)
    if array.ndim != 1 or not len(array):
        raise InputError("There is no list of values to chart. Give one value or more, in order.")
    return list(array)


def _whole(cells: list[object], coded: list[object], most: int, remedy: str) -> Ints:
    numbers = list(map(as_number, coded))
    for place, (cell, value) in enumerate(zip(cells, numbers, strict=True), 1):
        if value is None or not 0 <= value <= most or not value.is_integer():
            shown = quoted(cell) if str(cell).strip() else "empty"
            raise InputError(f"Value {place:,} is {shown}. {remedy}")
    return np.array(numbers, dtype=np.int64)
