"""The terms of a baseline model, and the columns they give."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.baseline.series import Series
from tocsin.periods import Frequency
from tocsin.wording import counted, listed

SEASON_DAYS = 365
_SHORTEST_SEASON_DAYS = 330  # twelve months, named by their first days, span 334
_CASES_PER_TERM = 5
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEKDAY_TERMS = {"none": (), "paper": (5, 6, 0)}


@dataclass(frozen=True)
class Terms:
    """The defaults are the paper model."""

    harmonics: int = 1
    weekdays: Literal["none", "paper"] = "paper"

    def describe(self) -> str:
        parts = ["a level"]
        if self.harmonics:
            parts.append(f"a season of {counted(self.harmonics, 'yearly wave')}")
        if self.weekdays == "paper":
            parts.append("Saturday, Sunday and Monday effects")
        return listed(parts)

    def supported_by(self, known: Series) -> tuple[Self, list[str]]:
        """These terms, less those that the periods at hand cannot estimate."""
        terms, notes = self, []
        if known.frequency is not Frequency.DAILY:
            terms = replace(terms, weekdays="none")
        if terms.harmonics and (known.day(-1) - known.day(0)).days < _SHORTEST_SEASON_DAYS:
            terms = replace(terms, harmonics=0)
            notes.append(
                "The baseline is shorter than a year, so it has no season. "
                "A usual seasonal rise may alarm."
            )
        cases = known.counts.sum()
        size = 1 + 2 * terms.harmonics + len(_WEEKDAY_TERMS[terms.weekdays])
        if size > 1 and cases < _CASES_PER_TERM * size:
            terms = replace(terms, harmonics=0, weekdays="none")
        return terms, notes


@dataclass(frozen=True, eq=False)
class Columns:
    """Turns any periods into the design matrix of one fitted model."""

    terms: Terms
    origin: np.datetime64  # t = 1 on this day

    def smooth(self, series: Series) -> dict[str, Floats]:
        """The intercept and the season."""
        t = (series.dates - self.origin).astype(np.float64) + 1
        columns = {"Intercept": np.ones(len(series))}
        for wave in range(1, self.terms.harmonics + 1):
            angle = 2 * np.pi * wave * t / SEASON_DAYS
            suffix = f" {wave}" if wave > 1 else ""
            columns |= {f"Cosine{suffix}": np.cos(angle), f"Sine{suffix}": np.sin(angle)}
        return columns

    def indicators(self, series: Series) -> dict[str, Flags]:
        weekday = (series.dates.astype(np.int64) + 3) % 7  # 1 January 1970 was a Thursday
        return {_WEEKDAYS[day]: weekday == day for day in _WEEKDAY_TERMS[self.terms.weekdays]}

    def all(self, series: Series) -> dict[str, Floats]:
        flags = {name: on.astype(np.float64) for name, on in self.indicators(series).items()}
        return self.smooth(series) | flags


def offset_of(series: Series) -> Floats:
    """ln(population / 100,000), and for months also their length."""
    offset = np.zeros(len(series))
    if series.population is not None:
        offset += np.log(series.population / 100_000)
    if series.frequency is Frequency.MONTHLY:
        month = series.dates.astype("datetime64[M]")
        days = ((month + 1).astype("datetime64[D]") - series.dates).astype(np.float64)
        offset += np.log(days / Frequency.MONTHLY.days)
    return offset
