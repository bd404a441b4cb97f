"""Simulated in-control admissions around the paper's model: a row a day, a column a series."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from tests.simulated import PAPER_PHI, paper_means

LOG_VARIANCE = np.log1p(1 / PAPER_PHI)
RUN_IN = 60

Shape = tuple[int, int]
Fluctuation = Callable[[np.random.Generator, Shape], np.ndarray]  # factors with mean 1


def lognormal(scores: np.ndarray) -> np.ndarray:
    return np.exp(np.sqrt(LOG_VARIANCE) * scores - LOG_VARIANCE / 2)


def independent(rng: np.random.Generator, shape: Shape) -> np.ndarray:
    return rng.gamma(PAPER_PHI, 1 / PAPER_PHI, shape)


def autoregressive(rng: np.random.Generator, shape: Shape) -> np.ndarray:
    """Scenario A, which has the residual correlation that the paper reports."""
    noise = rng.normal(size=(shape[0] + RUN_IN, shape[1]))
    return lognormal(lfilter([0.6], [1, -0.8], noise, axis=0)[RUN_IN:])


def moving_average(rng: np.random.Generator, shape: Shape) -> np.ndarray:
    """Each shock lasts ten days at full strength, then ends."""
    noise = rng.normal(size=(shape[0] + RUN_IN, shape[1]))
    return lognormal(lfilter(np.full(10, 10**-0.5), [1], noise, axis=0)[RUN_IN:])


def spells(rng: np.random.Generator, shape: Shape) -> np.ndarray:
    """The level holds still, and jumps to a new gamma-distributed one every week on average."""
    spell = np.cumsum(rng.random(shape) < 1 / 7, axis=0)
    return np.take_along_axis(independent(rng, (shape[0] + 1, shape[1])), spell, axis=0)


@dataclass(frozen=True)
class Scenario:
    fluctuation: Fluctuation = autoregressive
    scale: float = 1.0
    growth: float = 0.0  # a year
    outbreak: bool = False
    wander: float = 0.0  # of the log level, as a random walk: its standard deviation in a year

    def means(self, days: pd.DatetimeIndex) -> np.ndarray:
        years = (days - pd.Timestamp("2008-07-01")).days.to_numpy() / 365.25
        return self.scale * paper_means(days) * (1 + self.growth) ** years

    def counts(self, rng: np.random.Generator, means: np.ndarray) -> np.ndarray:
        return rng.poisson(means * self.fluctuation(rng, means.shape))

    def walk(self, rng: np.random.Generator, shape: Shape) -> np.ndarray:
        return np.exp(rng.normal(0, self.wander / 365**0.5, shape).cumsum(axis=0))

    def history(self, rng: np.random.Generator, days: pd.DatetimeIndex) -> tuple[np.ndarray, float]:
        """The counts, and the factor to which the level has wandered by their end."""
        level = self.walk(rng, (len(days), 1))
        means = self.means(days)[:, None] * level
        if self.outbreak:  # it peaks at three times the usual level, and lasts about two months
            peak = rng.integers(30, len(days) - 30)
            means *= 1 + 2 * np.exp(-(((np.arange(len(days))[:, None] - peak) / 12) ** 2) / 2)
        return self.counts(rng, means)[:, 0], level[-1, 0]


SCENARIOS = {
    "Independent counts": Scenario(independent),
    "Scenario A": Scenario(),
    "Ten-day moving average": Scenario(moving_average),
    "Spells of a constant level": Scenario(spells),
    "A, mean 2": Scenario(scale=2 / 30),
    "A, mean 300": Scenario(scale=10),
    "A, growing 5% a year": Scenario(growth=0.05),
    "A, one large outbreak in the baseline": Scenario(outbreak=True),
    "A, a random walk of 10% a year": Scenario(wander=0.1),
    "A, a random walk of 20% a year": Scenario(wander=0.2),
}
