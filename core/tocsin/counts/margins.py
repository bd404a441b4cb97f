"""Counts by the values of one column of a file: all that is kept of its other columns."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Floats

Cube = NDArray[np.int32]

OTHER = "(other)"  # the values that are too rare to be named


@dataclass(frozen=True, eq=False)
class Margin:
    """`counts` is series × values × periods. It is all zero where the cases are not described."""

    column: str
    values: tuple[str, ...]
    counts: Cube
    of_total: bool = False  # the counts are grouped, but its one series is their total

    def agreeing(self, totals: Floats, *candidates: Cube) -> Self:
        """For each series and period, the first candidate that adds up to its count, if any."""
        counts = np.zeros_like(candidates[0])
        for each in reversed(candidates):
            fits = (each.sum(axis=1) == totals) & (each >= 0).all(axis=1)
            np.copyto(counts, each, where=fits[:, None])
        return replace(self, counts=counts)
