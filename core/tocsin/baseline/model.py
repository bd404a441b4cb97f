"""A fitted baseline: its estimates, and the counts it expects."""

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.glm import GlmFit, mean_of
from tocsin.baseline.level import Level
from tocsin.baseline.series import Series
from tocsin.baseline.terms import SEASON_DAYS, Columns, offset_of
from tocsin.distribution import deviance_residual
from tocsin.wording import number

_SMALLEST_MEAN = 1e-6
_LARGEST_MEAN = 1e10
_SEASON_REACH_DAYS = 15
_Z95 = 1.959964


@dataclass(frozen=True)
class Term:
    """A coefficient, and its rate ratio with a 95% interval."""

    name: str
    estimate: float
    se: float

    @property
    def p(self) -> float:
        return float(2 * special.ndtr(-abs(self.estimate) / self.se))

    @property
    def rate_ratio(self) -> float:
        return self._ratio(0)

    @property
    def lower(self) -> float:
        return self._ratio(-_Z95)

    @property
    def upper(self) -> float:
        return self._ratio(_Z95)

    def _ratio(self, errors: float) -> float:
        return math.exp(min(self.estimate + errors * self.se, 100))


@dataclass(frozen=True, eq=False, repr=False)
class Baseline:
    """Public: start, end, terms, phi, phi_se, deviance, df, description, choice, outbreaks,
    dips, overdispersion, variance_ratio."""

    series: Series
    weights: Floats  # 1 if fitted, 0 if unknown or left out, and in between for past outbreaks
    columns: Columns
    names: tuple[str, ...]
    glm: GlmFit
    notes: tuple[str, ...]
    choice: str = ""  # why these terms, if they were chosen from the data
    outbreaks: tuple[tuple[date, date], ...] = ()  # left out of the fit
    overdispersion: float | None = None  # χ² over its degrees of freedom, in the logit model
    dips: tuple[tuple[date, date], ...] = ()  # left out too
    level: Level | None = None  # if it follows the counts

    def __repr__(self) -> str:
        return f"<Baseline {self.start} to {self.end}: {self.description}>"

    def on(self, series: Series | None) -> Self:
        """With these periods; or without any, to be stored or sent."""
        series = series or self.series[np.zeros(len(self.series), dtype=bool)]
        return replace(self, series=replace(series, late=None, wholeness=None))

    @property
    def fitted(self) -> Flags:
        return np.asarray(self.weights == 1)

    @property
    def start(self) -> date:
        return self.series.day(0)

    @property
    def end(self) -> date:
        return self.series.frequency.last_day(self.series.day(-1))

    @property
    def terms(self) -> tuple[Term, ...]:
        errors = np.sqrt(np.abs(np.diag(self.glm.covariance)))
        return tuple(map(Term, self.names, self.glm.coefficients.tolist(), errors.tolist()))

    @property
    def phi(self) -> float | None:
        """None for Poisson counts."""
        return None if math.isinf(self.glm.phi) else self.glm.phi

    @property
    def phi_se(self) -> float | None:
        return self.glm.phi_se

    @property
    def variance_ratio(self) -> float | None:
        """The variance over the mean, if the model holds that constant instead of φ."""
        return self.glm.variance_ratio

    @property
    def deviance(self) -> float:
        return float((self.residuals(self.series[self.fitted]) ** 2).sum())

    @property
    def df(self) -> int:
        return int(self.fitted.sum()) - len(self.names)

    @property
    def description(self) -> str:
        family = "Poisson" if self.phi is None else "Negative binomial"
        return f"{family} counts with {self.columns.terms.describe()}"

    def describe_fully(self) -> str:
        if self.variance_ratio:
            return f"{self.description} (variance {number(self.variance_ratio)} times the mean)"
        return self.description + ("" if self.phi is None else f" (φ = {number(self.phi)})")

    def design(self, series: Series) -> Floats:
        columns = self.columns.all(series)
        return np.column_stack([columns[name] for name in self.names])

    def calendar(self, series: Series) -> Floats:
        """The mean that the terms give, before any level."""
        mean = mean_of(self.design(series), self.glm.coefficients, offset_of(series))
        return np.clip(mean, _SMALLEST_MEAN, _LARGEST_MEAN)

    def expected(self, series: Series) -> Floats:
        """Of any periods, from the baseline's counts alone. After its end the level stays."""
        if self.level is None:
            return self.calendar(series) * (1 if series.level is None else np.exp(series.level))
        rows = np.minimum(np.searchsorted(self.series.dates, series.dates), len(self.series))
        levels, caps = self._own_levels
        return _capped(self.calendar(series) * np.exp(levels[rows]), caps[rows], series)

    def followed(self, series: Series, calendar: Floats, held: Flags, accepted: Ints) -> Floats:
        """Of `series`, which is the baseline's periods and those after, as the level follows."""
        assert self.level is not None
        levels = self.level.follow(series.counts, calendar, series.frequency, held, accepted)[0]
        return _capped(calendar * np.exp(levels), self._caps(series), series)

    @cached_property
    def _own_levels(self) -> tuple[Floats, Floats]:
        assert self.level is not None
        ahead = self.series.extended(1)
        levels = self.level.follow(ahead.counts, self.calendar(ahead), ahead.frequency)[0]
        return levels, self._caps(ahead)

    def _caps(self, series: Series) -> Floats:
        """Per person, from the highest count in the baseline or before each later period."""
        assert self.level is not None
        rates = np.fmax(series.counts, 1) / series.at_risk
        caps = self.level.constants.above_any_seen * np.maximum.accumulate(rates)
        return np.asarray(caps[np.maximum(np.arange(len(series)), len(self.series)) - 1])

    def residuals(self, series: Series) -> Floats:
        expected = self.expected(series)
        return deviance_residual(series.counts, expected, self.glm.phi_at(expected))

    def design_year(self) -> Series:
        """The year after the baseline as known at its end, less any season never observed."""
        year = self.series.extended(self.series.frequency.per_year)[len(self.series) :]
        return year[self.covers(year)]

    def covers(self, series: Series) -> Flags:
        """Whether the fit saw each period's time of year. A model with no season covers all."""
        if not self.columns.terms.harmonics:
            return np.ones(len(series), dtype=bool)
        seen = self.series.dates[self.fitted].astype(np.int64) % SEASON_DAYS
        near = np.unique(seen)[:, None] + np.arange(-_SEASON_REACH_DAYS, _SEASON_REACH_DAYS + 1)
        return np.isin(series.dates.astype(np.int64) % SEASON_DAYS, near % SEASON_DAYS)


def _capped(means: Floats, caps: Floats, series: Series) -> Floats:
    """A level that rose in the low season, times the peak, can be unlike any count ever seen."""
    return np.asarray(np.clip(means, _SMALLEST_MEAN, caps * series.at_risk))
