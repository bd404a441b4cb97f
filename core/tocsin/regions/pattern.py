"""What a whole can lend to its parts, and whether a part keeps step with it.

A part is compared with the whole's observed counts, not its expected ones, so that a swing or a
pandemic that all share does not count as a difference.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats, Ints, trailing_sums
from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency
from tocsin.distribution import deviance_residual
from tocsin.monitoring.result import Result, expectation_of, workings

Ranges = tuple[tuple[date, date], ...]

_CLEARLY = 2.0  # in log likelihood
_BY_CHANCE = 0.01  # how often a part that does keep step fails each test, and is fitted in full
_LEAST_KNOWN = 0.5
_STRETCH_DAYS = (28, 182)
_OUTBREAK_DAYS, _OUTBREAK_Z = (1, 7, 21), 4.3


@dataclass(frozen=True, eq=False)
class Pattern:
    name: str  # of the whole, for a note
    season: Floats  # the logarithm of the whole's expected rate, around zero
    counts: Floats  # per person, if it has a population
    eras: Mapping[date, tuple[Ranges, Ranges]]  # outbreaks and dips, by the baseline's last day
    mean: float  # of its first baseline's counts

    @classmethod
    def of(cls, whole: Result, name: str) -> Self:
        """Monitored periods' expected counts come from the past, so this is no look ahead."""
        series, past = workings(whole).phases.series, whole.baseline.series
        people = series.at_risk
        ahead = expectation_of(whole)
        expected = np.append(whole.baseline.expected(past), (ahead.expected / ahead.shares)[:-1])
        rate = np.log(expected / people)
        eras = {each.end: (each.outbreaks, each.dips) for each in whole.baselines}
        mean = float(np.nanmean(past.counts))
        season = rate - rate[: len(past)].mean()
        return cls(name, season, series.counts / people, eras, mean)

    def __getitem__(self, rows: slice) -> Self:
        return replace(self, season=self.season[rows], counts=self.counts[rows])

    def beats_a_flat_level(self, past: Series) -> bool:
        """Or is not clearly worse, as it may be when the parts are different diseases."""
        counts, season = past.counts[past.known], self.season[: len(past)][past.known]
        season = season + np.log(past[past.known].at_risk)
        spread = np.exp(season).sum() / max(len(season), 1) or 1
        return bool(counts @ season - counts.sum() * np.log(spread) > -_CLEARLY)

    def has_the_season_of(self, past: Series) -> bool:
        """Whether the part's share is the same in every month, and on every day of the week."""
        if (share := _Share.of(past, self)) is None:
            return False
        kinds = [past.dates.astype("datetime64[M]").astype(np.int64) % 12]
        if past.frequency is Frequency.DAILY:
            kinds.append(past.dates.astype(np.int64) % 7)
        return all(map(share.is_even_over, kinds))

    def keeps_step_with(self, past: Series) -> bool:
        """Whether the part's share has no drift, no era and no outbreak."""
        if (share := _Share.of(past, self)) is None:
            return False
        rows, periods_in = np.arange(len(past)), past.frequency.periods_in
        even = all(share.is_even_over(rows // periods_in(days)) for days in _STRETCH_DAYS)
        return even and max(share.highest(periods_in(d)) for d in _OUTBREAK_DAYS) < _OUTBREAK_Z


@dataclass(frozen=True, eq=False)
class _Share:
    """A part's counts, and those that a constant share of the whole's would give."""

    known: Flags
    seen: Floats
    wanted: Floats
    variance_ratio: float

    @classmethod
    def of(cls, past: Series, pattern: Pattern) -> Self | None:
        whole = pattern.counts[: len(past)] * past.at_risk
        known = past.known & (whole > 0)
        if known.sum() <= _LEAST_KNOWN * past.known.sum():
            return None
        seen = past.counts[known]
        wanted = whole[known] * max(seen.sum(), 0.5) / whole[known].sum()
        return cls(known, seen, wanted, max(((seen - wanted) ** 2).sum() / wanted.sum(), 1.0))

    def is_even_over(self, kinds: Ints) -> bool:
        seen, wanted = (np.bincount(kinds[self.known], each) for each in (self.seen, self.wanted))
        some = wanted > 0
        pearson = ((seen[some] - wanted[some]) ** 2 / wanted[some]).sum() / self.variance_ratio
        return bool(special.chdtrc(max(some.sum() - 1, 1), pearson) > _BY_CHANCE)

    def highest(self, length: int) -> float:
        """The excess of any window, in standard deviations of counting alone: an outbreak would
        hide in the variance that it brings."""
        seen, wanted = (trailing_sums(each, length) for each in (self.seen, self.wanted))
        return float(deviance_residual(seen, wanted, np.inf).max() / min(self.variance_ratio, 1.5))
