"""A reason to think that counts are not whole, and the periods that it is judged over."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Ints
from tocsin.counts.periods import Frequency
from tocsin.wording import long_date, period_name

_EPOCH = date(1970, 1, 1)


class Doubt(NamedTuple):
    cause: str  # a short phrase, for a headline
    detail: str  # whole sentences, with the remedy


@dataclass(frozen=True, eq=False)
class Periods:
    days: Ints  # the first of each, counted from 1970
    frequency: Frequency

    def __len__(self) -> int:
        return len(self.days)

    def through(self, day: int) -> int:
        """How many of them begin on or before that day."""
        return int(np.searchsorted(self.days, day, side="right"))

    def spanning(self, days: float, fewest: int = 1) -> int:
        return max(self.frequency.periods_in(days), fewest)

    def name(self, period: int) -> str:
        return period_name(as_date(self.days[period]), self.frequency)

    def accepting(self, period: int) -> str:
        """The remedy for a break that began then, and is to last."""
        return f"accept a new level from {long_date(as_date(self.days[period]))}"


def as_number(day: date) -> int:
    return (day - _EPOCH).days


def as_date(day: int) -> date:
    return _EPOCH + timedelta(int(day))
