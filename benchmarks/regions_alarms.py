"""The false alarms of a system of 100 regions, and its delays, beside the first release's."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import joblib
import numpy as np
import pandas as pd

import tocsin
from benchmarks.release import call, libraries
from benchmarks.report import table
from benchmarks.scenarios import autoregressive
from tests.simulated import PAPER_PHI
from tests.simulated_regions import as_counts, names, region_means
from tocsin.updates.state import fits_of, method_of, resume

SEED = 2027
REGIONS, SIDE = 100, 10
SYSTEMS, FUTURES, TRIALS = 4, 2, 5
DAYS, PAST, RUN_IN, TRIAL = pd.date_range("2006-01-01", "2030-12-31"), 1826, 91, 500


def draw(rng: np.random.Generator, means: np.ndarray, common: bool) -> np.ndarray:
    level = autoregressive(rng, (means.shape[1], 1)).T if common else 1
    return rng.poisson(means * level * rng.gamma(PAPER_PHI, 1 / PAPER_PHI, means.shape))


def alarm_days(regions: tocsin.Regions) -> int:
    """Days with an alarm of a region or the total, or a cluster that echoes no other."""
    alarms = regions.by_period("alarms")
    days = alarms.loc[["Total", *names(REGIONS)]].any()
    days |= days.index.isin(pd.to_datetime([each.date for each in regions.clusters]))
    return int(days.iloc[RUN_IN:].sum())


def one_system(common: bool, neighbours: int, number: int) -> tuple[int, list[list[float]]]:
    """Its false alarms in all futures, and its delays on a cluster and on one region."""
    rng = np.random.default_rng([SEED, number, common])
    means = region_means(rng.lognormal(np.log(2), 0.7, REGIONS), DAYS)
    history, ahead = draw(rng, means[:, : PAST + 1], common), means[:, PAST:]
    options = {"baseline": (DAYS[0].date(), DAYS[PAST - 1].date()), "refit_months": 0}
    counts = as_counts(history, DAYS[: PAST + 1])
    first = tocsin.monitor_groups(counts, neighbours=neighbours, workers=1, **options)

    def monitor(future: np.ndarray) -> tocsin.Regions:
        counts = as_counts(np.hstack([history[:, :PAST], future]), DAYS[: PAST + future.shape[1]])
        return resume(counts, method_of(first), fits_of(first), lambda *_: None)

    def delay(alarms: pd.DataFrame, regions: np.ndarray, start: int) -> float:
        near = alarms.index.str.removeprefix("Around ").isin([f"Region {n}" for n in regions])
        caught = alarms[near].any().to_numpy()[start:]
        return float(caught.argmax() + 1) if caught.any() else np.inf

    false_alarms = sum(alarm_days(monitor(draw(rng, ahead, common))) for _ in range(FUTURES))
    grid, delays = np.arange(REGIONS).reshape(SIDE, SIDE), []
    for row, column in rng.integers(0, SIDE - 2, (TRIALS, 2)):
        nine, start = grid[row : row + 3, column : column + 3].ravel(), rng.integers(RUN_IN, 270)
        afar = grid[(row + 6) % SIDE, (column + 6) % SIDE][None]
        future = draw(rng, ahead[:, :TRIAL], common)
        for regions, rise in ((nine, 0.5), (afar, 1.0)):
            future[regions, start:] += rng.poisson(rise * ahead[regions, start:TRIAL])
        alarms = monitor(future).by_period("alarms")
        delays.append([delay(alarms, regions, start) for regions in (nine, afar)])
    return false_alarms, delays


def systems(common: bool, neighbours: int) -> list[tuple[int, list[list[float]]]]:
    joblib.Parallel = partial(joblib.Parallel, backend="sequential")  # the rows run side by side
    return [one_system(common, neighbours, number) for number in range(SYSTEMS)]


def run() -> str:
    rows = []
    with libraries() as folders, ThreadPoolExecutor(2) as pool:
        cases = list(product((False, True), (0, 8), folders))
        found = pool.map(lambda c: call(folders[c[2]], __name__, "systems", *c[:2]), cases)
        for (common, neighbours, library), each in zip(cases, found, strict=True):
            false_alarms, delays = zip(*each, strict=True)
            days = SYSTEMS * FUTURES * (len(DAYS) - PAST - RUN_IN) / sum(false_alarms)
            rows.append(
                (
                    "With a common fluctuation" if common else "Independent",
                    "Of nine" if neighbours else "None",
                    library,
                    f"{days:,.0f} ± {days / sum(false_alarms) ** 0.5:.0f}",
                    *(f"{each:.0f}" for each in np.median(np.vstack(delays), axis=0)),
                )
            )
    header = ("Regions", "Neighbourhoods", "Library", "Days per false alarm")
    return table((*header, "Delay, nine at +50%", "Delay, one doubled"), rows)
