"""Days per false alarm that the whole procedure really gives, for a promise of 500."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.report import table
from benchmarks.rerunning import Fitted
from benchmarks.scenarios import SCENARIOS
from tests.simulated import AS_IN_THE_PAPER

SEED = 10  # the method was tuned on 1, 7, 8 and 9
BASELINES, FUTURES, RISES = 120, 12, 3
RUN_IN = 91  # days that are monitored but not counted, so that the chart is already running
PAST = pd.date_range("2006-01-01", "2010-12-31")
AHEAD = pd.date_range("2011-01-01", periods=RUN_IN + 365)
METHODS = {"default": {}, "paper": AS_IN_THE_PAPER}


def one_baseline(
    name: str, method: str, number: int, rises: int = RISES
) -> tuple[float, list[float]]:
    """False alarms a day, and delays, in fresh simulations of the time after one baseline."""
    scenario, rng = SCENARIOS[name], np.random.default_rng([SEED, number])
    past, level = scenario.history(rng, PAST)
    means = level * scenario.means(AHEAD)[:, None] * scenario.walk(rng, (len(AHEAD), FUTURES))
    quiet, extra = scenario.counts(rng, means), scenario.counts(rng, 0.25 * means)
    frame = pd.DataFrame({"date": PAST.append(AHEAD), "count": np.append(past, quiet[:, 0])})
    fitted = Fitted(frame, baseline=(PAST[0].date(), PAST[-1].date()), **METHODS[method])

    delays = []
    for future, start in enumerate(rng.integers(RUN_IN, RUN_IN + 182, rises)):
        risen = quiet[:, future] + extra[:, future] * (np.arange(len(AHEAD)) >= start)
        alarms = fitted.run(risen)[1].alarms[start:]
        delays.append(alarms.argmax() + 1 if alarms.any() else np.inf)
    return np.mean([fitted.run(future)[1].alarms[RUN_IN:] for future in quiet.T]), delays


def pooled(name: str, method: str, baselines: int = BASELINES) -> tuple[str, str]:
    rates, delays = zip(*(one_baseline(name, method, n) for n in range(baselines)), strict=True)
    mean, error = np.mean(rates), np.std(rates) / baselines**0.5
    return f"{1 / mean:.0f} ± {error / mean**2:.0f}", f"{np.median(delays):.0f}"


def run() -> str:
    with ProcessPoolExecutor(2) as pool:
        cells = iter(pool.map(pooled, *zip(*product(SCENARIOS, METHODS), strict=True)))
        rows = [(name, *next(cells), *next(cells)) for name in SCENARIOS]
    header = ("Counts", "Default: days per false alarm", "Delay", "Paper: days per false alarm")
    return table((*header, "Delay"), rows)
