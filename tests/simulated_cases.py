"""A simulated list of admissions, with two outbreaks: one like the usual cases, and one not."""

import numpy as np
import pandas as pd

DAYS = pd.date_range("2022-01-01", "2023-06-30")
HOSPITALS = {"Central": 0.4, "Riverside": 0.3, "St Mary": 0.2, "Hilltop": 0.1}
EVEN, ELDERLY = DAYS[440:447], DAYS[-7:]
QUICK = {
    "baseline": ("2022-01-01", "2022-12-31"),
    "charts": ["LR"],
    "model": "static",
    "calibration": "independent",
    "arl0": 5000,
}


def cases(days, each, seed=1, **fixed):
    """`each` is the number on a day."""
    rng, dates = np.random.default_rng(seed), pd.DatetimeIndex(days).repeat(each)
    columns = {
        "date": dates,
        "age": rng.integers(0, 96, len(dates)),
        "sex": rng.choice(["Female", "Male"], len(dates)),
        "hospital": rng.choice(list(HOSPITALS), len(dates), p=list(HOSPITALS.values())),
    }
    return pd.DataFrame(columns | fixed)


def usual(mean=40):
    return cases(DAYS, np.random.default_rng(1).poisson(mean, len(DAYS)))


def admissions():
    """The second outbreak is of people aged 72, at Hilltop."""
    parts = [usual(), cases(EVEN, 40, 2), cases(ELDERLY, 30, 3, age=72, hospital="Hilltop")]
    return pd.concat(parts).sort_values("date", kind="stable", ignore_index=True)


def by_value(counts, column, group=0):
    """A margin as a table, with a row for each period."""
    (margin,) = [each for each in counts.margins if each.column == column]
    return pd.DataFrame(margin.counts[group].T, counts.dates, list(margin.values))
