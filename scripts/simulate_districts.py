"""Simulates 36 invented districts, ending during a rise that is spread thinly over six of them."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).resolve().parents[1] / "data" / "districts_simulated.csv.gz"
DAYS = pd.date_range("2021-01-01", "2024-06-30")
SIDE = 6
CLUSTER = ("B4", "B5", "C3", "C4", "C5", "D4")
ONSET, RISE = "2024-06-17", 0.4


def simulate(seed: int = 1) -> pd.DataFrame:
    random = np.random.RandomState(seed)
    season = 0.2 * np.cos(2 * np.pi * DAYS.day_of_year.to_numpy() / 365.25)
    pattern = np.exp(season - 0.15 * (DAYS.day_of_week >= 5))
    districts = []
    for row, column in np.ndindex(SIDE, SIDE):
        code = f"{'ABCDEF'[row]}{column + 1}"
        rise = 1 + RISE * (code in CLUSTER) * (DAYS >= ONSET)
        north, east = random.uniform(-0.025, 0.025, 2)
        district = {
            "date": DAYS,
            "district": f"District {code}",
            "count": random.poisson(random.uniform(5, 12) * pattern * rise),
            # In the open Atlantic, so that nobody takes them for real places.
            "latitude": round(10.5 - 0.1 * row + north, 3),
            "longitude": round(-35 + 0.1 * column + east, 3),
        }
        districts.append(pd.DataFrame(district))
    return pd.concat(districts)


if __name__ == "__main__":
    simulate().to_csv(
        sys.argv[1] if len(sys.argv) > 1 else TARGET,
        index=False,
        lineterminator="\n",
        compression={"method": "gzip", "mtime": 0},
    )
