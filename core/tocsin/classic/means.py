"""The classic chart's mean: given, the baseline's average, or a Poisson regression."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tocsin.arrays import Flags, Floats
from tocsin.baseline.glm import fit_coefficients, mean_of
from tocsin.baseline.series import Series
from tocsin.errors import InputError
from tocsin.options import Options
from tocsin.wording import counted


class MeanRule(Options):
    expected: Literal["mean", "glm", "given"] = "mean"
    harmonics: int = Field(1, ge=0, le=6)
    trend: bool = False

    def describe(self) -> str:
        if self.expected != "glm":
            return "the baseline's average" if self.expected == "mean" else "the values given"
        trend = "a trend" if self.trend else "no trend"
        return f"a Poisson regression with {counted(self.harmonics, 'yearly wave')} and {trend}"

    def estimate(self, past: Series, usable: Flags, periods: int) -> Floats:
        """The means of the `periods` that follow the baseline."""
        counts = past.counts[usable]
        if not len(counts):
            raise InputError("The baseline holds no known count. Choose another baseline.")
        if self.expected == "mean" or not counts.any():
            return np.full(periods, counts.mean())
        design = self._design(len(past) + periods, past.frequency.per_year)
        seen = design[: len(past)][usable]
        if np.linalg.matrix_rank(seen, tol=1e-6) < design.shape[1]:
            raise InputError(
                f"{counted(len(counts), 'known ' + past.frequency.unit)} of baseline cannot fix "
                f"{self.describe()}. Use fewer harmonics or a longer baseline."
            )
        beta = fit_coefficients(seen, counts, np.zeros(len(counts)), math.inf)
        return np.minimum(mean_of(design[len(past) :], beta, np.zeros(periods)), 1e12)

    def _design(self, periods: int, per_year: int) -> Floats:
        """As in R, a year is a whole number of periods: 365 days, 52 weeks or 12 months."""
        years = np.arange(periods) / per_year
        angles = 2 * np.pi * np.outer(years, np.arange(1, self.harmonics + 1))
        trend = [years] if self.trend else []
        return np.column_stack([np.ones(periods), *trend, np.cos(angles), np.sin(angles)])

    @model_validator(mode="after")
    def _terms_need_a_regression(self) -> Self:
        if self.expected != "glm" and (self.trend or self.harmonics != 1):
            raise ValueError("Harmonics and a trend belong to a regression. Set expected to glm")
        return self
