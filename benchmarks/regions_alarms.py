"""The false alarms of a system of regions, and its delays.

For one case alone: `days_per_false_alarm(Case(swing="own", size=20), seed=1, systems=4)`.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Literal

import joblib
import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import table
from benchmarks.scenarios import autoregressive, independent
from tests.simulated_regions import names, places, region_means
from tocsin.progress import silently
from tocsin.updates.state import fits_of, method_of, resume

SEED = 2027
FUTURES, TRIALS = 2, 5  # of each system
DAYS = pd.date_range("2006-01-01", "2030-12-31")
BASELINE, RUN_IN, LATEST_RISE, TRIAL = 1826, 91, 270, 500  # days
SIDE = 10  # of the grid of a hundred
SWINGS = {"none": "None", "common": "One for all", "own": "Each its own"}


@dataclass(frozen=True)
class Case:
    regions: int = SIDE**2
    swing: Literal["none", "common", "own"] = "none"  # who shares scenario A's level
    weekly: bool = False
    neighbours: int = 0
    size: float = 2  # the median region's cases a day

    @property
    def step(self) -> int:
        """Days in a period."""
        return 7 if self.weekly else 1


CASES = {  # with the number of systems, which is larger where each is quick
    Case(): 4,
    Case(neighbours=8): 4,
    Case(swing="common"): 4,
    Case(swing="common", neighbours=8): 4,
    Case(swing="own"): 8,
    Case(swing="own", size=20): 4,
    Case(weekly=True): 8,
    Case(swing="own", weekly=True): 8,
    Case(swing="own", weekly=True, size=20): 8,
    Case(regions=10): 16,
    Case(regions=10, swing="own"): 16,
    Case(regions=10, swing="own", size=20): 16,
}


class System:
    """Simulated regions, fitted once. Counts are drawn by day, and summed if the case is weekly."""

    def __init__(self, case: Case, seed: int, number: int) -> None:
        self.case = case
        self._rng = np.random.default_rng([seed, number, list(SWINGS).index(case.swing)])
        means = region_means(self._rng.lognormal(np.log(case.size), 0.7, case.regions), DAYS)
        split = BASELINE // case.step * case.step
        history = self._draw(means[:, : split + case.step])
        self._past, self._ahead = history[:, :split], means[:, split:]
        fitted = tocsin.monitor_groups(
            self._counts(history),
            baseline=(DAYS[0].date(), DAYS[split - 1].date()),
            charts=["LR"],
            refit_months=0,
            neighbours=case.neighbours,
            workers=1,
        )
        self._method, self._fits = method_of(fitted), fits_of(fitted)

    def false_alarm_rate(self) -> float:
        """By day: periods with an alarm of a region or the total, or a cluster that is no echo."""
        periods = []
        for _ in range(FUTURES):
            regions = self._monitor(self._draw(self._ahead))
            alarms = regions.by_period("alarms").loc[["Total", *names(self.case.regions)]].any()
            alarms |= alarms.index.isin(pd.to_datetime([each.date for each in regions.clusters]))
            periods.append(alarms.iloc[RUN_IN // self.case.step :])
        return float(np.mean(periods)) / self.case.step

    def delays(self) -> Iterator[list[float]]:
        """For each trial, the days to catch nine adjacent regions at +50%, and one doubled.
        Only the grid of a hundred has room for both."""
        grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
        for row, column in self._rng.integers(0, SIDE - 2, (TRIALS, 2)):
            nine = grid[row : row + 3, column : column + 3].ravel()
            afar = grid[(row + 6) % SIDE, (column + 6) % SIDE][None]
            start = int(self._rng.integers(RUN_IN, LATEST_RISE))
            future = self._draw(self._ahead[:, :TRIAL])
            for risen, rise in ((nine, 0.5), (afar, 1.0)):
                future[risen, start:] += self._rng.poisson(rise * self._ahead[risen, start:TRIAL])
            alarms = self._monitor(future).by_period("alarms")
            yield [self._delay(alarms, risen, start) for risen in (nine, afar)]

    def _delay(self, alarms: pd.DataFrame, risen: np.ndarray, start: int) -> float:
        """To the end of the first period in which one of them, or its neighbourhood, alarms."""
        near = alarms.index.str.removeprefix("Around ").isin([f"Region {n}" for n in risen])
        ends = (np.flatnonzero(alarms[near].any()) + 1) * self.case.step
        return float(min(ends[ends > start] - start, default=np.inf))

    def _draw(self, means: np.ndarray) -> np.ndarray:
        regions, days = means.shape
        if self.case.swing == "own":
            return self._rng.poisson(means * autoregressive(self._rng, (days, regions)).T)
        level = autoregressive(self._rng, (days, 1)).T if self.case.swing == "common" else 1
        return self._rng.poisson(means * level * independent(self._rng, means.shape))

    def _counts(self, daily: np.ndarray) -> tocsin.Counts:
        case = self.case
        days = daily.shape[1] // case.step * case.step
        sums = daily[:, :days].reshape(case.regions, -1, case.step).sum(axis=2, dtype=float)
        frequency = tocsin.Frequency.WEEKLY if case.weekly else tocsin.Frequency.DAILY
        dates = DAYS[: days : case.step]
        made = tocsin.Counts.from_grids(dates, frequency, names(case.regions), {"count": sums})
        return tocsin.Counts(made.frame, frequency, coordinates=places(case.regions))

    def _monitor(self, future: np.ndarray) -> tocsin.Regions:
        counts = self._counts(np.hstack([self._past, future]))
        with joblib.parallel_config("sequential"):  # the cases run side by side
            return resume(counts, self._method, self._fits, silently)


def days_per_false_alarm(case: Case, seed: int = SEED, systems: int = 4) -> tuple[float, float]:
    """With its standard error. It runs in this process alone."""
    return pooled([System(case, seed, number).false_alarm_rate() for number in range(systems)])


def pooled(rates: Sequence[float]) -> tuple[float, float]:
    """The error is that between the systems, or that of counting if it is larger."""
    rate, days = float(np.mean(rates)), FUTURES * (len(DAYS) - BASELINE - RUN_IN)
    variance = max(np.var(rates, ddof=1) if len(rates) > 1 else 0, rate / days) / len(rates)
    return 1 / rate, variance**0.5 / rate**2


def row(case: Case, systems: int) -> tuple[object, ...]:
    rates, delays = [], []
    for number in range(systems):
        system = System(case, SEED, number)
        rates.append(system.false_alarm_rate())
        if case.regions == SIDE**2:
            delays += system.delays()
    days, error = pooled(rates)
    return (
        f"{case.regions}, {'weekly' if case.weekly else 'daily'}",
        f"{case.size:g}",
        SWINGS[case.swing],
        "Of nine" if case.neighbours else "None",
        systems,
        f"{days:,.0f} ± {error:.0f}",
        *([f"{each:.0f}" for each in np.median(delays, axis=0)] if delays else ["–", "–"]),
    )


def run() -> str:
    with ProcessPoolExecutor(2) as pool:
        rows = list(pool.map(row, CASES, CASES.values()))
    header = ("Regions", "Cases a day", "Swing", "Neighbourhoods", "Systems")
    return table(
        (*header, "Days per false alarm", "Delay, nine at +50%", "Delay, one doubled"), rows
    )
