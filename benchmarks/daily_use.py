"""A user who updates every day, while reports come as late as Germany's did."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import table
from benchmarks.scenarios import SCENARIOS
from tests.simulated_reports import as_counts, report
from tocsin.arrays import trailing_sums
from tocsin.delays.lateness import Lateness
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.result import workings

SEED = 2026
NAMES = ("Independent counts", "Scenario A", "A, mean 300")
BASELINES, RISES = 60, (1.5, 2.0)
DAYS, PAST, RUN_IN, LONGEST_DELAY = pd.date_range("2006-01-01", "2012-12-31"), 1826, 60, 60
SAME_ALARM_DAYS = 7
WORTH_A_LOOK = 0.3, 1.3  # the complete counts' chart over h, and standard deviations of reports


class User:
    def __init__(self, counts: np.ndarray) -> None:
        frame = pd.DataFrame({"date": DAYS, "count": counts})
        baseline = DAYS[0].date(), DAYS[PAST - 1].date()
        self.result = tocsin.monitor(frame, baseline=baseline, charts="LR", refit_months=0)
        self._phases, self._fits = workings(self.result)

    def chart(self, counts: np.ndarray, late: Lateness | None = None) -> ChartRun:
        series = replace(self._phases.series[: len(counts)], counts=1.0 * counts, late=late)
        return run_lead(replace(self._phases, series=series), self._fits)[1]

    def alarms_on(self, row: int, cells: np.ndarray, allowing: bool = True) -> np.ndarray:
        """The rows in alarm, as they look on that row's day."""
        first = row - 500  # as far back as delays are estimated from
        recent = as_counts(cells[first : row + 1], DAYS[first : row + 1])
        counts = np.append(cells[:first].sum(axis=1), recent.frame["count"])
        lead = self.chart(counts, Lateness.of(recent) if allowing else None)
        return PAST + np.flatnonzero(lead.alarms)

    def days_to_look(self, cells: np.ndarray) -> np.ndarray:
        """Those on which the complete counts' chart, or the latest reports, are at all high."""
        lead, (level, deviations) = self.result.lead, WORTH_A_LOOK
        high = trailing_sums(1.0 * (lead.values > level * lead.thresholds), 4) > 0
        rows, totals = np.arange(PAST, len(DAYS)), cells.cumsum(axis=1)
        for length in (1, 3, 7):
            seen = np.log1p(sum(totals[rows - age, age] for age in range(length)))
            frame = pd.DataFrame({"seen": seen, "weekday": rows % 7})
            frame["seen"] -= np.log(
                trailing_sums(self.result.periods["expected"].to_numpy(), length)
            )
            usual = frame.groupby("weekday")["seen"]
            high |= frame["seen"] > usual.transform("median") + deviations * usual.transform("std")
        return rows[high]


def distinct(alarms: list[int]) -> int:
    """An alarm that later reports move by some days is the same alarm."""
    rows = np.unique(alarms)
    return int(((np.diff(rows, prepend=0) > SAME_ALARM_DAYS) & (rows >= PAST + RUN_IN)).sum())


def one_user(name: str, number: int) -> tuple[list[int], list[list[float]]]:
    """False alarms with complete counts and in daily use; and for each rise, the delays with
    complete counts, in daily use, and when the lateness is ignored."""
    rng = np.random.default_rng([SEED, NAMES.index(name), number])
    means = SCENARIOS[name].means(DAYS)[:, None]
    counts = SCENARIOS[name].counts(rng, means)[:, 0]
    user, cells = User(counts), report(rng, counts, DAYS)
    complete = PAST + np.flatnonzero(user.result.lead.alarms)
    seen = [alarm for row in user.days_to_look(cells) for alarm in user.alarms_on(row, cells)]
    delays = []
    for rise in RISES:
        start = int(rng.integers(PAST + RUN_IN, len(DAYS) - LONGEST_DELAY))
        risen = counts + rng.poisson((rise - 1) * counts * (np.arange(len(DAYS)) >= start))
        cells, rows = report(rng, risen, DAYS), range(start, start + LONGEST_DELAY)
        at_once = PAST + np.flatnonzero(user.chart(risen).alarms)
        found = [next((row for row in rows if row in at_once), np.inf)] + [
            next((row for row in rows if (user.alarms_on(row, cells, each) >= start).any()), np.inf)
            for each in (True, False)
        ]
        delays.append([row + 1 - start for row in found])
    return [distinct([*complete]), distinct([*complete, *seen])], delays


def run() -> str:
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(one_user, *zip(*product(NAMES, range(BASELINES)), strict=True)))
    rates, speeds = [], []
    for number, name in enumerate(NAMES):
        alarms, delays = zip(*found[number * BASELINES :][:BASELINES], strict=True)
        rates.append((name, *(_rate(each, BASELINES) for each in np.sum(alarms, axis=0))))
        for rise, means in zip(RISES, np.minimum(delays, LONGEST_DELAY).mean(axis=0), strict=True):
            speeds.append((name, f"{rise - 1:.0%}", *(f"{each:.1f}" for each in means)))
    every = np.sum([alarms for alarms, _ in found], axis=0)
    rates.append(("All three", *(_rate(each, len(found)) for each in every)))
    return "\n\n".join(
        [
            table(("Days per false alarm", "No delays", "Daily use"), rates),
            table(("Days to alarm", "Rise", "No delays", "Daily use", "Delays ignored"), speeds),
        ]
    )


def _rate(alarms: int, users: int) -> str:
    days = users * (len(DAYS) - PAST - RUN_IN) / alarms
    return f"{days:.0f} ± {days / alarms**0.5:.0f}"
