"""Simulates one census tract's visits from Table 2 of Rogerson's regional CUSUM study."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

TARGET = Path(__file__).resolve().parents[1] / "data" / "rare_events_simulated.csv"
DAYS = pd.date_range("1996-01-01", "1999-10-31")
PEOPLE = 570  # not published; this gives the study's 0.103 visits a day
INTERCEPT, WEEKEND = -7.935, -1.052
MONTHS = {4: -0.952, 6: -1.435, 7: -1.222, 9: -0.950, 10: -0.993}


def simulate(seed: int = 1) -> pd.DataFrame:
    months = np.array([MONTHS.get(month, 0.0) for month in DAYS.month])
    chance = expit(INTERCEPT + WEEKEND * (DAYS.day_of_week >= 5) + months)
    chance *= np.where(DAYS >= "1999-09-01", 4, 1)
    counts = np.random.RandomState(seed).binomial(PEOPLE, chance)
    return pd.DataFrame({"date": DAYS, "count": counts, "population": PEOPLE})


if __name__ == "__main__":
    simulate().to_csv(
        sys.argv[1] if len(sys.argv) > 1 else TARGET, index=False, lineterminator="\n"
    )
