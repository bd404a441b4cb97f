"""One series as plain arrays, which is all that fitting and predicting need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts.batch_sums import as_means
from tocsin.counts.periods import Frequency, periods_later
from tocsin.delays.lateness import MOSTLY_IN, Lateness
from tocsin.wholeness import Wholeness

Days = NDArray[np.datetime64]
_Number = TypeVar("_Number", bound=np.generic)

_WHOLE_WEEKS_DAYS, _LATELY_DAYS = 364, 28


def as_days(dates: pd.DatetimeIndex) -> Days:
    return dates.to_numpy().astype("datetime64[D]")


def _with_ones(values: NDArray[_Number] | None, more: int) -> NDArray[_Number] | None:
    return None if values is None else np.append(values, np.ones(more, values.dtype))


@dataclass(frozen=True, eq=False)
class Series:
    dates: Days
    counts: Floats
    frequency: Frequency
    population: Floats | None = None
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    lags: Floats | None = None  # the counts one and two periods before, a column each
    late: Lateness | None = None  # if its latest counts are known to be incomplete
    level: Floats | None = None  # an offset: the log level with hindsight, while a season is fitted
    season: Floats | None = None  # an offset: the log season that it borrows from a whole
    lender_follows: bool = False  # the level in that season follows the counts
    batch: Ints | None = None  # how many periods each count covers
    exposure: Floats | None = None  # a factor on each expected count: for a batch, or a part absent
    wholeness: Wholeness | None = None  # what its file says of parts and rows left out

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, rows: slice | Flags) -> Self:
        return replace(
            self,
            dates=self.dates[rows],
            counts=self.counts[rows],
            population=None if self.population is None else self.population[rows],
            covariates={name: values[rows] for name, values in self.covariates.items()},
            lags=None if self.lags is None else self.lags[rows],
            level=None if self.level is None else self.level[rows],
            season=None if self.season is None else self.season[rows],
            batch=None if self.batch is None else self.batch[rows],
            exposure=None if self.exposure is None else self.exposure[rows],
        )

    @property
    def at_risk(self) -> Floats | float:
        """What each count is in proportion to: the population, times the exposure."""
        people = 1.0 if self.population is None else self.population
        return people if self.exposure is None else people * self.exposure

    def spread(self) -> Floats:
        """The counts, with each batch shared evenly among its periods."""
        return as_means(self.counts, self.batch)

    def after(self, earlier: "Series | None") -> "Series":
        """The counts alone, with those of earlier periods before them."""
        if not earlier:
            return self
        batch = np.ones(len(self), dtype=np.int64) if self.batch is None else self.batch
        return Series(
            np.append(earlier.dates, self.dates),
            np.append(earlier.spread(), self.counts),
            self.frequency,
            late=self.late,
            batch=np.pad(batch, (len(earlier), 0), constant_values=1),
            wholeness=self.wholeness,
        )

    def with_counts(self, counts: Floats) -> Self:
        """Other counts for the same periods, with the lags that follow from them."""
        before = np.full(2, np.nan) if self.lags is None else self.lags[0, ::-1]
        padded = np.concatenate([before, counts])
        return replace(self, counts=counts, lags=np.column_stack([padded[1:-1], padded[:-2]]))

    def shares_in(self) -> tuple[Floats, Floats]:
        """Of each count, the share that has been reported, and the relative variance of that."""
        if self.late is None:
            return np.ones(len(self)), np.zeros(len(self))
        return self.late.shares(self.dates.astype(np.int64))

    def completed(self) -> Self:
        """For a fit: counts that are mostly in are scaled up, and the others unknown."""
        if self.late is None:
            return self
        shares = self.shares_in()[0]
        counts = np.where(shares >= MOSTLY_IN, (self.counts / shares).round(), np.nan)
        return replace(self, late=None).with_counts(counts)

    def as_it_stood(self) -> Self:
        """With only the reports that were in when its last period ended."""
        day = int(np.datetime64(self.frequency.last_day(self.day(-1))).astype(np.int64))
        if self.late is None or not self.late.arrivals.first_day <= day < self.late.arrivals.as_of:
            return self
        later = self.late.arrivals.after(day, 1, self.dates.astype(np.int64))[0]
        return replace(self, late=self.late.on(day)).with_counts((self.counts - later).clip(0))

    def day(self, row: int) -> date:
        day: date = self.dates[row].item()
        return day

    @property
    def known(self) -> Flags:
        return ~np.isnan(self.counts)

    def within(self, ranges: Sequence[tuple[date, date]]) -> Flags:
        inside = np.zeros(len(self), dtype=bool)
        for first, last in ranges:
            inside |= (self.dates >= np.datetime64(first)) & (self.dates <= np.datetime64(last))
        return inside

    def rows_of(self, days: Sequence[date]) -> Ints:
        """The periods that these days fall in, but for the first period and days outside."""
        given = np.array(days, dtype="datetime64[D]")
        rows = np.searchsorted(self.dates, given, side="right") - 1
        inside = (rows > 0) & ((given - self.dates[-1]).astype(np.int64) < self.frequency.days)
        return np.unique(rows[inside])

    def extended(self, periods: int) -> Self:
        """With unknown periods added: the last population, and the covariates of a year before."""
        year = min(self.frequency.periods_in(_WHOLE_WEEKS_DAYS), len(self))
        year_before = len(self) - year + np.arange(periods) % year
        future = periods_later(self.dates[-1], np.arange(1, periods + 1), self.frequency)
        population, season = self.population, self.season
        if season is not None:
            season = np.append(season, season[year_before] + self._risen(season, year))
        longer = replace(
            self,
            dates=np.concatenate([self.dates, future]),
            population=None if population is None else np.pad(population, (0, periods), "edge"),
            season=season,
            batch=_with_ones(self.batch, periods),
            exposure=_with_ones(self.exposure, periods),
            covariates={
                name: np.append(values, values[year_before])
                for name, values in self.covariates.items()
            },
        )
        return longer.with_counts(np.concatenate([self.counts, np.full(periods, np.nan)]))

    def _risen(self, season: Floats, year: int) -> float:
        """A borrowed season holds its lender's level, which is no longer that of a year before."""
        if not self.lender_follows or len(season) <= year:
            return 0.0
        changes = season[year:] - season[:-year]
        return float(changes[-self.frequency.periods_in(_LATELY_DAYS) :].mean())
