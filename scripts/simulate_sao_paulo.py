"""Simulates the São Paulo example: python -m scripts.simulate_sao_paulo

The model and its coefficients are those of Alencar, Ho and Albarracin (2015),
doi:10.1177/0962280215592427. It uses none of Tocsin's code, so the example can test that code.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

TARGET = Path(__file__).resolve().parents[1] / "data" / "sao_paulo_simulated.csv"
# Picked for a clear example: a baseline close to the paper, the nine peak days highest in
# January, and no chance outbreak later in 2011.
SEED = 17114

DAYS = pd.date_range("2006-01-01", "2011-12-31")
# Intercept, cosine, sine, Saturday, Sunday, Monday.
COEFFICIENTS = (1.227, -0.173, -0.045, -0.158, -0.207, 0.040)
PHI = 69.99
# Gives deviance residuals the paper's correlation of about 0.2 at lags 1 and 2.
PERSISTENCE = 0.8

# The days that the paper found more than 50% above usual.
PEAK_DAYS = pd.DatetimeIndex([f"2011-01-{day:02}" for day in (3, 7, 10, 13, 17, 25, 26, 28, 31)])
PEAK_RATIO = 1.9
JANUARY_RATIO = 1.35
RISE_OVER = pd.Timestamp("2011-02-10")


def population() -> NDArray[np.int64]:
    """925,000 on 1 January 2011, growing by 30,000 a year: inferred, as the paper gives none."""
    years = (DAYS - pd.Timestamp("2011-01-01")).days.to_numpy() / 365.25
    return np.rint(925_000 + 30_000 * years).astype(np.int64)


def usual_mean() -> NDArray[np.float64]:
    """The paper's expected admissions."""
    angle = 2 * np.pi * np.arange(1, len(DAYS) + 1) / 365
    weekdays = [DAYS.day_name() == name for name in ("Saturday", "Sunday", "Monday")]
    terms = np.column_stack([np.ones(len(DAYS)), np.cos(angle), np.sin(angle), *weekdays])
    return np.asarray(population() / 100_000 * np.exp(terms @ COEFFICIENTS))


def rise() -> NDArray[np.float64]:
    """The ratio to the usual mean: raised through January, fading in early February."""
    left = (RISE_OVER - DAYS).days / (RISE_OVER - PEAK_DAYS[-1]).days
    ratio = 1 + (JANUARY_RATIO - 1) * np.clip(left.to_numpy(), 0, 1) * (DAYS.year == 2011)
    return np.where(DAYS.isin(PEAK_DAYS), PEAK_RATIO, ratio)


def drift(random: np.random.RandomState) -> NDArray[np.float64]:
    """exp of a stationary AR(1), with mean 1 and variance 1/φ: the paper's overdispersion."""
    variance = np.log1p(1 / PHI)
    level = random.normal(0, np.sqrt(variance), len(DAYS))
    for day in range(1, len(DAYS)):
        level[day] = PERSISTENCE * level[day - 1] + np.sqrt(1 - PERSISTENCE**2) * level[day]
    return np.asarray(np.exp(level - variance / 2))


def simulate(seed: int = SEED) -> pd.DataFrame:
    """Six years of daily admissions."""
    # NumPy promises a frozen stream for RandomState, and not for Generator.
    random = np.random.RandomState(seed)
    counts = random.poisson(usual_mean() * rise() * drift(random))
    return pd.DataFrame({"date": DAYS, "count": counts, "population": population()})


if __name__ == "__main__":
    target = sys.argv[1] if len(sys.argv) > 1 else TARGET
    simulate().to_csv(target, index=False, lineterminator="\n")
