"""The false alarms of a system of 100 regions, and what neighbourhoods gain on a thin cluster."""

from itertools import product

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import table
from benchmarks.scenarios import autoregressive
from tests.simulated import PAPER_PHI
from tests.simulated_regions import as_counts, names, region_means
from tocsin.resuming.state import fits_of, method_of, resume

SEED = 6
REGIONS, SIDE = 100, 10
SYSTEMS, FUTURES, CLUSTERS = 1, 40, 8
RISE = 1.5
DAYS, PAST, RUN_IN = pd.date_range("2006-01-01", "2012-03-31"), 1826, 91


def draw(rng: np.random.Generator, means: np.ndarray, common: bool) -> np.ndarray:
    level = autoregressive(rng, (means.shape[1], 1)).T if common else 1
    return rng.poisson(means * level * rng.gamma(PAPER_PHI, 1 / PAPER_PHI, means.shape))


def alarm_days(regions: tocsin.Regions) -> int:
    """Days with an alarm of a region or the total, or a cluster that echoes no other."""
    alarms = regions.by_period("alarms")
    days = alarms.loc[["Total", *names(REGIONS)]].any()
    days |= days.index.isin(pd.to_datetime([each.date for each in regions.clusters]))
    return int(days.iloc[RUN_IN:].sum())


def one_system(common: bool, neighbours: int, number: int) -> tuple[int, list[float]]:
    """Its false alarms in all futures, and its delays on clusters."""
    rng = np.random.default_rng([SEED, number, common])
    means = region_means(rng.lognormal(np.log(2), 0.7, REGIONS), DAYS)
    history, ahead = draw(rng, means, common), means[:, PAST:]
    options = {"baseline": (DAYS[0].date(), DAYS[PAST - 1].date()), "refit_months": 0}
    first = tocsin.monitor_groups(as_counts(history, DAYS), neighbours=neighbours, **options)

    def monitor(future: np.ndarray) -> tocsin.Regions:
        counts = as_counts(np.hstack([history[:, :PAST], future]), DAYS)
        return resume(counts, method_of(first), fits_of(first), lambda *_: None)

    false_alarms = sum(alarm_days(monitor(draw(rng, ahead, common))) for _ in range(FUTURES))
    grid, delays = np.arange(REGIONS).reshape(SIDE, SIDE), []
    for row, column in rng.integers(0, SIDE - 2, (CLUSTERS, 2)):
        inside, start = grid[row : row + 3, column : column + 3].ravel(), rng.integers(RUN_IN, 270)
        future = draw(rng, ahead, common)
        future[inside, start:] += rng.poisson((RISE - 1) * ahead[inside, start:])
        alarms = monitor(future).by_period("alarms")
        near = alarms.index.str.removeprefix("Around ").isin([f"Region {n}" for n in inside])
        caught = alarms[near].any().to_numpy()[start:]
        delays.append(caught.argmax() + 1 if caught.any() else np.inf)
    return false_alarms, delays


def run() -> str:
    rows = []
    for common, neighbours in product((False, True), (0, 8)):
        systems = [one_system(common, neighbours, number) for number in range(SYSTEMS)]
        false_alarms, delays = zip(*systems, strict=True)
        days = SYSTEMS * FUTURES * (len(DAYS) - PAST - RUN_IN) / sum(false_alarms)
        rows.append(
            (
                "With a common fluctuation" if common else "Independent",
                "Of nine" if neighbours else "None",
                f"{days:,.0f} ± {days / sum(false_alarms) ** 0.5:.0f}",
                f"{np.median(delays):.0f}",
            )
        )
    return table(("Regions", "Neighbourhoods", "Days per false alarm", "Delay"), rows)
