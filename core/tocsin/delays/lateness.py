"""How complete a series' latest counts are, as a monitor and a nowcast need to know it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.periods import Frequency
from tocsin.delays.estimate import FEWEST_BINS, Estimate
from tocsin.delays.memory import with_best_memory
from tocsin.delays.triangle import Triangle
from tocsin.notes import routine, warning
from tocsin.reading.dates import as_numbers
from tocsin.wording import counted, long_date

MOSTLY_IN, NEARLY_ALL = 0.5, 0.98  # shares of a count
_MANY_CORRECTIONS = 0.02


@dataclass(frozen=True, eq=False)
class Lateness:
    arrivals: Arrivals  # of this one series
    days: Ints
    known: Flags
    frequency: Frequency
    whole: Triangle | None = None  # of all the groups, if this is one of them
    whole_memory: float = 1.0  # which serves its groups too, whose replays are too thin to choose
    chosen_from: date = date.min  # earlier periods keep the shortest memory: see `Amendments`

    @classmethod
    def of(cls, counts: Counts) -> Self | None:
        """Of counts that are one series."""
        if counts.arrivals is None:
            return None
        days = as_numbers(counts.dates)
        return cls(
            counts.arrivals, days, counts.frame["count"].notna().to_numpy(), counts.frequency
        )

    def of_part(self, arrivals: Arrivals, days: Ints, known: Flags) -> Self:
        part = replace(self, arrivals=arrivals, days=days, known=known, whole=self.triangle)
        return replace(part, whole_memory=self.estimate.memory) if self.estimate else part

    def on(self, day: int) -> Self:
        """As it was known on an earlier day."""
        return replace(self, arrivals=self.arrivals.until(day), whole=None)

    @property
    def as_of(self) -> date:
        day: date = np.datetime64(self.arrivals.as_of, "D").item()
        return day

    @cached_property
    def triangle(self) -> Triangle:
        longest = self.whole.longest if self.whole else None
        return Triangle.of(self.arrivals, self.days, self.known, self.frequency, longest)

    @property
    def by_calendar(self) -> Triangle:
        """Up to the last period that has ended, so that a delay of 0 is the period itself."""
        latest = np.datetime64(int(self.triangle.days[-1]), "D").item()
        if self.frequency.last_day(latest) == self.as_of:
            return self.triangle
        ended = self.arrivals.until(int(self.triangle.days[-1]) - 1)
        return Triangle.of(ended, self.days, self.known, self.frequency, self.triangle.longest)

    @cached_property
    def estimate(self) -> Estimate | None:
        """None until late reports have been seen to come often enough."""
        fewest = FEWEST_BINS[self.frequency]
        bins_with_some = int((self.whole or self.triangle).by_report()[0].any(axis=1).sum())
        if self.triangle.history < fewest or 3 * bins_with_some < fewest:
            return None
        if self.whole:
            return Estimate(self.triangle, self.whole, self.whole_memory)
        return with_best_memory(self.triangle)

    def shares(self, days: Ints) -> tuple[Floats, Floats]:
        """Of these periods: the share that is in, and its relative variance."""
        shares, variances = np.ones(len(days)), np.zeros(len(days))
        if self.estimate:
            rows, ages = self.triangle.still_open(days)
            shares[rows], variances[rows] = self._shares_by_age[:, ages]
        return shares, variances

    @cached_property
    def _shares_by_age(self) -> Floats:
        """Two rows: the shares and their variances."""
        assert self.estimate is not None
        found = np.array([self.estimate.shares[0], self.estimate.share_variance])
        rows = (len(self.triangle.days) - 1 - np.arange(found.shape[1])).clip(0)
        earlier = self.triangle.days[rows].astype("datetime64[D]") < np.datetime64(self.chosen_from)
        if earlier.any():
            shortest = Estimate(self.triangle, self.whole)
            found[:, earlier] = shortest.shares[0, earlier], shortest.share_variance[earlier]
        return found

    def notes(self) -> Iterator[str]:
        unit, triangle = self.frequency.unit, self.triangle
        if self.estimate is None:
            fewest = counted(FEWEST_BINS[self.frequency], unit)
            if triangle.longest:
                yield warning(
                    f"Some reports come late, but there is too little history to say how many are "
                    f"missing: that needs {fewest} of reports, with late ones on a third of them. "
                    "The latest counts are taken as they stand, and are probably too low."
                )
            return
        shares = self.shares(self.days)[0]
        yield routine(
            f"Reports are in to {long_date(self.as_of)}, and take up to "
            f"{counted(triangle.longest, unit)}. The last "
            f"{counted(max(int((shares < NEARLY_ALL).sum()), 1), unit)} may be incomplete: of the "
            f"latest, about {shares[-1]:.0%} is in."
        )
        if triangle.corrected > _MANY_CORRECTIONS:
            yield warning(
                f"Corrections took back {triangle.corrected:.0%} of the cases reported. The "
                "estimates allow only for cases to come, so the final counts may be lower."
            )
