"""Each series' latest counts, without rebuilding its result, which is too slow for thousands."""

import math

import numpy as np

from tocsin.arrays import Floats
from tocsin.counts.periods import Frequency
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.regions.pipeline.running import Outcome
from tocsin.regions.plan import Plan


def monitored_counts(plan: Plan, name: str) -> Floats:
    return plan.counts_of(*plan.members[name])[plan.whole.first_monitored :]


def last_week(plan: Plan, name: str, outcome: Outcome) -> tuple[float, float]:
    """Observed and expected in the week that ends with its last count, as its status has them.

    An unknown day is left out of both. They are NaN if no monitored count is known.
    """
    counts = monitored_counts(plan, name)
    known = np.flatnonzero(~np.isnan(counts + outcome.expected))
    if not len(known):
        return math.nan, math.nan
    week = known[known > known[-1] - plan.counts.frequency.periods_in(LINGER_DAYS)]
    return float(counts[week].sum()), float(outcome.expected[week].sum(dtype=np.float64))


def window_name(frequency: Frequency) -> str:
    return "month" if frequency is Frequency.MONTHLY else "week"
