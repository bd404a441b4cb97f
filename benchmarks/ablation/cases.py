"""Simulated cases that single mechanisms are there for. Each docstring is shown in the table."""

from collections.abc import Callable
from functools import wraps

import numpy as np
import pandas as pd

import tocsin
from tests.simulated import PAPER_PHI, draw, frame_of, influenza_means, paper_means

DAYS = pd.date_range("2018-01-01", "2023-12-31")
WEEKS = DAYS[::7]
USUAL = 5 * paper_means(DAYS)
SEEDS = 8

Rng = np.random.Generator


def over_seeds(case: Callable[[Rng], float]) -> Callable[[], float]:
    @wraps(case)
    def mean() -> float:
        return float(np.mean([case(np.random.default_rng([21, seed])) for seed in range(SEEDS)]))

    return mean


def monitored(rng: Rng, means: np.ndarray, phi: float = PAPER_PHI, **options: object):
    counts = draw(rng, means, phi)
    frame = frame_of(counts, freq="D" if len(means) == len(DAYS) else "7D")
    return tocsin.monitor(frame, charts=["LR"], baseline=("2018-01-01", "2022-12-31"), **options)


def factor(first: str, last: str, by: float, dates: pd.DatetimeIndex = DAYS) -> np.ndarray:
    return np.where((dates >= first) & (dates <= last), by, 1)


def last_expected_over(means: np.ndarray, result: tocsin.Result) -> float:
    return result.periods["expected"].iloc[-1] / means[-1]


@over_seeds
def measles(rng: Rng) -> float:
    """Cases needed to alarm, at 0.3 a week after four outbreaks"""
    weeks = np.arange(len(WEEKS))
    peaks = np.array([20, 85, 150, 215])[:, None]
    outbreaks = (np.array([8, 25, 12, 6])[:, None] * np.exp(-(((weeks - peaks) / 5) ** 2))).sum(0)
    return float(np.median(monitored(rng, 0.3 + outbreaks, 3).lead.needed))


@over_seeds
def old_step(rng: Rng) -> float:
    """Alarms in the year, if counts doubled 15 months before it"""
    return monitored(rng, USUAL * factor("2021-10-01", "2024", 2)).lead.alarms.sum()


@over_seeds
def new_year(rng: Rng) -> float:
    """Share of New Year's Days that alarm, if all are 80% high"""
    return monitored(rng, USUAL * np.where(DAYS.day_of_year == 1, 1.8, 1)).lead.alarms[0]


@over_seeds
def quiet_days(rng: Rng) -> float:
    """Alarms in the year, if weekends have a tenth and the variance is four times the mean"""
    means = USUAL * np.where(DAYS.day_of_week >= 5, 0.1, 1)
    swings = rng.gamma(means / 3, 3 / means)
    return monitored(rng, means * swings, np.inf).lead.alarms.sum()


@over_seeds
def fall(rng: Rng) -> float:
    """Expected over true counts, five months after they halved"""
    means = USUAL * factor("2023-08-01", "2024", 0.5)
    return last_expected_over(means, monitored(rng, means))


@over_seeds
def summer_rise(rng: Rng) -> float:
    """Highest expected over highest seen, if influenza's summer level is accepted at tenfold"""
    means = influenza_means(WEEKS) * factor("2023-06-01", "2023-09-30", 10, WEEKS)
    result = monitored(rng, means, 8, new_levels=["2023-07-01"])
    return result.periods["expected"].max() / result.history["observed"].max()


@over_seeds
def outage(rng: Rng) -> float:
    """Alarms in the year, after a month with no reports"""
    return monitored(rng, USUAL * factor("2023-03-01", "2023-03-31", 1e-9)).lead.alarms.sum()


@over_seeds
def collapse(rng: Rng) -> float:
    """Expected over true counts, five months after they fell to a tenth"""
    means = USUAL * factor("2023-08-01", "2024", 0.1)
    return last_expected_over(means, monitored(rng, means))


@over_seeds
def closed_day(rng: Rng) -> float:
    """Alarms in the year, if counts swing and six days in it have almost none"""
    swings = np.exp(0.05 * np.convolve(rng.normal(size=len(DAYS)), 0.9 ** np.arange(50), "same"))
    closed = (DAYS.year == 2023) & (DAYS.day_of_year % 60 == 0)
    return monitored(rng, USUAL * swings * np.where(closed, 0.02, 1), 1000).lead.alarms.sum()


@over_seeds
def thin_and_rare(rng: Rng) -> float:
    """Cases needed to alarm, at one a day and one false alarm in 10⁷ days"""
    return float(np.median(monitored(rng, USUAL / 150, arl0=1e7).lead.needed))


@over_seeds
def rare_rate(rng: Rng) -> float:
    """Days to catch a rise of 25%, at five a day and one false alarm in 50,000 days"""
    return monitored(rng, USUAL / 30, arl0=50_000).lead.design.delay
