"""Days per false alarm that the whole procedure really gives, for a promise of 500."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import table
from benchmarks.scenarios import SCENARIOS
from tests.simulated import AS_IN_THE_PAPER, lr_alarms

SEED = 8  # the method was tuned on 1 and 7
BASELINES = 200
FUTURES = 60
DAYS = pd.date_range("2006-01-01", "2011-12-31")
METHODS = {"default": {}, "paper": AS_IN_THE_PAPER}


def one_baseline(name: str, method: str, number: int) -> tuple[float, float]:
    """False alarms a day, and the mean delay, in fresh simulations of the monitored year."""
    scenario, rng = SCENARIOS[name], np.random.default_rng([SEED, number])
    frame = pd.DataFrame({"date": DAYS, "count": scenario.history(rng, DAYS)})
    result = tocsin.monitor(frame, charts=["LR"], **METHODS[method])
    means = np.tile(scenario.means(DAYS[-365:]), 3)
    quiet = scenario.counts(rng, means, FUTURES)
    alarms = lr_alarms(quiet, result)[365:]

    starts = rng.integers(365, 730, FUTURES)
    risen = np.arange(len(means))[:, None] >= starts
    extra = scenario.counts(rng, 0.25 * means, FUTURES)
    caught = lr_alarms(quiet + risen * extra, result) & risen
    caught[-1] = True
    return alarms.mean(), (caught.argmax(axis=0) - starts + 1).mean()


def pooled(name: str, method: str, baselines: int = BASELINES) -> tuple[str, str]:
    rates, delays = np.transpose([one_baseline(name, method, n) for n in range(baselines)])
    error = rates.std() / rates.mean() / baselines**0.5
    return f"{1 / rates.mean():.0f} ± {error / rates.mean():.0f}", f"{delays.mean():.1f}"


def run() -> str:
    with ProcessPoolExecutor(2) as pool:
        cells = iter(pool.map(pooled, *zip(*product(SCENARIOS, METHODS), strict=True)))
        rows = [(name, *next(cells), *next(cells)) for name in SCENARIOS]
    header = ("Counts", "Default: days per false alarm", "Delay", "Paper: days per false alarm")
    return table((*header, "Delay"), rows)
