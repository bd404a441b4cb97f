"""Simulates admissions that are reported late, with an outbreak in the incomplete last days."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).resolve().parents[1] / "data" / "late_reports_simulated.csv.gz"
DAYS = pd.date_range("2022-01-01", "2024-06-13")
USUAL, SEASON, WEEKEND = 60, 0.2, 0.9
OUTBREAK_DAYS, DAILY_GROWTH = 10, 1.07
LONGEST_DELAY = 21
# Of the cases still out, the share that is reported on a day, from Monday to Sunday.
PACE = np.array([0.24, 0.22, 0.2, 0.2, 0.2, 0.08, 0.04])
UNEVENNESS = 0.1


def simulate(seed: int = 1) -> pd.DataFrame:
    random = np.random.RandomState(seed)
    season = np.exp(SEASON * np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() - 15) / 365.25))
    means = USUAL * season * np.where(DAYS.day_of_week >= 5, WEEKEND, 1)
    means[-OUTBREAK_DAYS:] *= DAILY_GROWTH ** np.arange(1, OUTBREAK_DAYS + 1)
    left = random.poisson(means)
    pace = PACE[DAYS.day_of_week] * random.lognormal(0, UNEVENNESS, len(DAYS))
    parts = []
    for delay in range(LONGEST_DELAY + 1):
        left = left[: len(DAYS) - delay]  # later reports are not in yet
        came = random.binomial(left, pace[delay:]) if delay < LONGEST_DELAY else left
        left = left - came
        parts.append(
            pd.DataFrame({"date": DAYS[: len(came)], "reported": DAYS[delay:], "count": came})
        )
    reports = pd.concat(parts).sort_values(["date", "reported"], ignore_index=True)
    return reports[reports["count"] > 0]


if __name__ == "__main__":
    simulate().to_csv(
        sys.argv[1] if len(sys.argv) > 1 else TARGET,
        index=False,
        lineterminator="\n",
        compression={"method": "gzip", "mtime": 0},
    )
