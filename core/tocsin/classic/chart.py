"""Sₜ = max(0, Sₜ₋₁ + zₜ − k), with an alarm when Sₜ ≥ h."""

from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field

from tocsin.arrays import Flags, Floats
from tocsin.charts.recursion import least_count, run_cusum
from tocsin.classic.transforms import TRANSFORMS
from tocsin.errors import InputError
from tocsin.options import Options
from tocsin.wording import counted, listed

DEFAULT_K, DEFAULT_H, DEFAULT_ALPHA = 1.04, 2.26, 0.1  # R's
_LARGEST = 1e12


def _known_transform(name: str) -> str:
    if name not in TRANSFORMS:
        raise ValueError(f"there is no such transform; choose from {listed(list(TRANSFORMS))}")
    return name


class ClassicChart(Options):
    k: float = Field(DEFAULT_K, ge=0, le=1e9)
    h: float = Field(DEFAULT_H, gt=0, le=1e9)
    transform: Annotated[str, AfterValidator(_known_transform)] = "standard"
    alpha: float | None = Field(None, ge=0, le=1000)
    restart: bool = False

    def alpha_used(self) -> float | None:
        if not TRANSFORMS[self.transform].uses_alpha:
            return None
        return DEFAULT_ALPHA if self.alpha is None else self.alpha

    def scores(self, counts: Floats, means: Floats) -> Floats:
        """At a mean of 0 a case has no finite score, so it is given just enough to alarm."""
        score, alpha = TRANSFORMS[self.transform].score, self.alpha_used() or 0.0
        if self.transform == "none":
            return score(counts, means, alpha)
        # The margin keeps rounding from leaving (k + h) − k just below h.
        impossible = np.sign(counts) * (self.k + self.h) * (1 + 1e-12)
        return np.where(means == 0, impossible, score(counts, np.where(means, means, 1.0), alpha))

    def run(self, counts: Floats, means: Floats) -> pd.DataFrame:
        just_below = np.full(len(counts), np.nextafter(self.h, 0))  # the recursion alarms at >
        path = run_cusum(self.scores(counts, means) - self.k, just_below, restart=self.restart)

        def alarms_at(trial: Floats) -> Flags:
            return path.carried + (self.scores(trial, means) - self.k) >= self.h

        needed = least_count(alarms_at, np.nan_to_num(means))
        needed = np.where(alarms_at(needed), np.abs(needed), np.nan)
        return pd.DataFrame({"statistic": path.values, "alarm": path.alarms, "needed": needed})


def classic_cusum(
    observed: ArrayLike,
    expected: ArrayLike,
    k: float = DEFAULT_K,
    h: float = DEFAULT_H,
    transform: str = "standard",
    alpha: float | None = None,
    *,
    restart: bool = False,
) -> pd.DataFrame:
    """R's `algo.cusum`: a row a period, with statistic, alarm and the count needed to alarm.

    `expected` is one number, or one for each count. Where either is unknown (NaN), the chart
    holds its value. A Series lends the frame its index.
    """
    chart = ClassicChart.of(k=k, h=h, transform=transform, alpha=alpha, restart=restart)
    counts = _amounts(observed, "observed")
    if counts.ndim != 1 or not len(counts):
        raise InputError("observed holds no series. Give a list of counts, such as [3, 0, 5].")
    frame = chart.run(counts, given_means(expected, len(counts)))
    return frame.set_axis(observed.index) if isinstance(observed, pd.Series) else frame


def given_means(expected: ArrayLike, periods: int) -> Floats:
    means = _amounts(expected, "expected")
    if means.size not in (1, periods):
        raise InputError(
            f"expected has {counted(means.size, 'value')} for {counted(periods, 'period')}. "
            "Give one number, or one for each monitored period."
        )
    if np.isnan(means).all():
        raise InputError("expected holds no known value. Give the mean count of a period.")
    return np.broadcast_to(means, periods).copy()


def _amounts(values: ArrayLike, name: str) -> Floats:
    try:
        given = np.asarray(values)
        amounts = np.where(pd.isna(given), np.nan, given).astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} holds something that is not a number. Give numbers.") from None
    if amounts.ndim > 1:
        raise InputError(f"{name} is a table of shape {amounts.shape}. Give one column of it.")
    if (wrong := (amounts < 0) | (amounts > _LARGEST)).any():
        raise InputError(
            f"{name} holds {amounts[wrong][0]:g} at position {wrong.argmax() + 1}. "
            "Give numbers from 0 to a trillion, and NaN where one is unknown."
        )
    return amounts
