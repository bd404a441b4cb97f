"""Simulated late reports, with delays like those of Germany's COVID-19 admissions."""

from dataclasses import replace

import numpy as np
import pandas as pd

import tocsin
from tocsin.counts.arrivals import Arrivals

WEEKS = pd.date_range("2015-01-05", periods=200, freq="7D")
LONGEST = 40
# Of the cases still out, the share that comes: a quarter on the day, and three in a week.
_HAZARDS = (
    np.interp(np.arange(LONGEST), [0, 1, 2, 4, 14, 30, 39], [27, 27, 17, 13, 11, 11, 45]) / 100
)
_BY_WEEKDAY = np.array([0.2, 1.15, 1.45, 1.35, 1.25, 1.15, 0.35])


def report(rng, counts, days, unevenness=0.2):
    """A row a day and a column a delay. Each day of reports is busier or slacker by chance."""
    ahead = pd.date_range(days[0], periods=len(days) + LONGEST)
    pace = _BY_WEEKDAY[ahead.day_of_week] * rng.lognormal(0, unevenness, len(ahead))
    left, cells = np.array(counts, dtype=np.int64), np.zeros((len(days), LONGEST + 1), np.int64)
    for delay, hazard in enumerate(_HAZARDS):
        cells[:, delay] = rng.binomial(left, np.minimum(hazard * pace[delay:][: len(days)], 1))
        left -= cells[:, delay]
    cells[:, -1] = left
    return cells


def as_counts(cells, days, groups=("",), frequency=tocsin.Frequency.DAILY):
    """As known on the last day. `cells` is one `report`, or one for each group."""
    cells = np.reshape(cells, (len(groups), len(days), -1))
    numbers, step = days.to_numpy("datetime64[D]").astype(np.int64), int(frequency.days)
    cells = cells * (np.add.outer(np.arange(len(days)), np.arange(cells.shape[2])) < len(days))
    rows, periods, delays = np.nonzero(cells)
    arrivals = Arrivals(
        rows, numbers[periods], numbers[periods] + step * delays,
        cells[rows, periods, delays].astype(float), int(numbers[-1]),
    )  # fmt: skip
    grids = {"count": cells.sum(axis=2).astype(float)}
    return replace(
        tocsin.Counts.from_grids(days, frequency, list(groups), grids), arrivals=arrivals
    )


def weekly_with_first_shares(first_shares, rng):
    totals = rng.poisson(1500 * np.exp(0.7 * np.sin(np.arange(len(WEEKS)) / 8)))
    first = rng.binomial(totals, first_shares)
    return np.column_stack([first, rng.multinomial(totals - first, [0.6, 0.25, 0.1, 0.05])])


def erratic_weeks():
    """The first share is noisy, and in one week of twelve next to nothing comes at once."""
    rng = np.random.default_rng(5)
    shares = np.where(rng.random(len(WEEKS)) < 1 / 12, 0.05, rng.beta(30, 12, len(WEEKS)))
    return weekly_with_first_shares(shares, rng)
