"""What every method is given: a past, quiet futures of it, and the same futures with outbreaks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

SIZES = (2, 3, 5, 10)  # Noufaily's m
RISES = (10, 25, 50)  # per cent
RISE_DAYS = 56


@dataclass(frozen=True)
class Trial:
    """`futures` is by kind (quiet, then each size, then each rise), run and day.

    `spans` has each outbreak's first and last day, by kind (without the quiet one) and run.
    """

    signal: str  # the trials of one signal share a threshold when false-alarm rates are matched
    days: pd.DatetimeIndex  # of the past and the future
    past: np.ndarray
    futures: np.ndarray
    spans: np.ndarray
    holidays: str | None
    year: float = 365.25  # periods; the peers are told it, and Tocsin goes by the calendar

    @property
    def monitored(self) -> pd.DatetimeIndex:
        return self.days[len(self.past) :]


def with_outbreaks(
    rng: np.random.Generator,
    quiet: np.ndarray,
    risen: list[np.ndarray],
    spreads: np.ndarray,
    days: pd.DatetimeIndex,
) -> tuple[np.ndarray, np.ndarray]:
    """The futures and spans of a trial. `risen` has the counts under each rise, on every day."""
    runs, length = quiet.shape
    futures = np.repeat(quiet[None].astype(float), 1 + len(SIZES) + len(RISES), axis=0)
    spans = np.empty((len(futures) - 1, runs, 2), dtype=int)
    doubled = 1 + (days.day_of_week >= 5)
    for run in range(runs):
        for kind, size in enumerate(SIZES):
            start = rng.integers(length)
            lags = np.floor(4 * rng.lognormal(0, 0.5, rng.poisson(7 * size * spreads[start])))
            cases = np.bincount(start + lags.astype(int), minlength=length)[:length] * doubled
            futures[1 + kind, run] += cases
            spans[kind, run] = np.flatnonzero(cases)[[0, -1]] if cases.any() else start
        for kind, counts in enumerate(risen, start=len(SIZES)):
            start = rng.integers(length - RISE_DAYS + 1)
            futures[1 + kind, run, start : start + RISE_DAYS] = counts[run, start:][:RISE_DAYS]
            spans[kind, run] = start, start + RISE_DAYS - 1
    return futures, spans
