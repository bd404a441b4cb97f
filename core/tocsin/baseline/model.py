"""A fitted baseline: its estimates, and the counts it expects."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import special

from tocsin.arrays import Flags, Floats
from tocsin.baseline.glm import Fit, mean_of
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
    overdispersion, variance_ratio."""

    series: Series
    weights: Floats  # 1 if fitted, 0 if unknown or left out, and in between for past outbreaks
    columns: Columns
    names: tuple[str, ...]
    fit: Fit
    notes: tuple[str, ...]
    choice: str = ""  # why these terms, if they were chosen from the data
    outbreaks: tuple[tuple[date, date], ...] = ()  # left out of the fit
    overdispersion: float | None = None  # χ² over its degrees of freedom, in the logit model

    def __repr__(self) -> str:
        return f"<Baseline {self.start} to {self.end}: {self.description}>"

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
        errors = np.sqrt(np.abs(np.diag(self.fit.covariance)))
        return tuple(map(Term, self.names, self.fit.coefficients.tolist(), errors.tolist()))

    @property
    def phi(self) -> float | None:
        """None for Poisson counts."""
        return None if math.isinf(self.fit.phi) else self.fit.phi

    @property
    def phi_se(self) -> float | None:
        return self.fit.phi_se

    @property
    def variance_ratio(self) -> float | None:
        """The variance over the mean, if the model holds that constant instead of φ."""
        return self.fit.variance_ratio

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

    def expected(self, series: Series) -> Floats:
        mean = mean_of(self.design(series), self.fit.coefficients, offset_of(series))
        return np.clip(mean, _SMALLEST_MEAN, _LARGEST_MEAN)

    def residuals(self, series: Series) -> Floats:
        expected = self.expected(series)
        return deviance_residual(series.counts, expected, self.fit.phi_at(expected))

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
