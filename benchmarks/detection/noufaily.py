"""The seven-day signals of Noufaily et al. (2019), Bioinformatics 35:3110."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats
from scipy.signal import lfilter

from benchmarks.detection.trials import RISES, Trial, with_outbreaks
from tocsin.baseline.calendar import is_holiday

YEAR, MONITORED = 364, 343
DAYS = pd.date_range("2012-01-02", periods=7 * YEAR)  # from a Monday
HOLIDAYS = "GB-ENG"
RHO, PERSISTENT_SHARE = 0.8, 0.5  # a lag-1 correlation of 0.4; real series have 0.17 to 0.55


class Signal(NamedTuple):
    a: float
    b: float
    g1: float
    g2: float
    g3: float
    g4: float
    phi: float  # the variance is φμ
    shift: int
    k1: int
    k2: int

    def means(self) -> np.ndarray:
        u = np.arange(1, len(DAYS) + 1) + self.shift

        def waves(count: int, period: int, cosine: float, sine: float) -> np.ndarray:
            angles = 2 * np.pi * np.arange(1, count + 1)[:, None] * u / period
            return (cosine * np.cos(angles) + sine * np.sin(angles)).sum(axis=0)

        season, week = waves(self.k1, YEAR, self.g1, self.g2), waves(self.k2, 7, self.g3, self.g4)
        return np.exp(self.a + self.b * u + season + week)

    def quantiles(self, levels: np.ndarray, means: np.ndarray) -> np.ndarray:
        if self.phi == 1:
            return stats.poisson.ppf(levels, means)
        return stats.nbinom.ppf(levels, means / (self.phi - 1), 1 / self.phi)


SIGNALS = (
    Signal(6, 0, 0.2, 0.2, 0.5, 0.4, 2, 29, 1, 2),
    Signal(0.5, 0, 1.5, 1.4, 0.5, 0.4, 1, -167, 1, 2),
    Signal(5.5, 0, 0, 0, 0.3, 0.25, 1, 1, 0, 2),
    Signal(2, 0, 0, 0, 0.3, 0.25, 1, 1, 0, 2),
    Signal(2, 0.0005, 0.8, 0.8, 0.8, 0.4, 4, 57, 1, 2),
    Signal(0.05, 0, 0.01, 0.01, 1.8, 0.1, 1, -85, 4, 1),
    Signal(3, 0, 0.8, 0.6, 0.8, 0.4, 4, 29, 1, 2),
    Signal(6, 0, 0, 0, 0.8, 0.4, 4, 1, 0, 2),
)


def trial(seed: int, signal_number: int, history: int, correlated: bool, runs: int) -> Trial:
    """Correlated counts keep each day's published distribution, joined by a Gaussian copula."""
    rng = np.random.default_rng([seed, signal_number, history, correlated])
    signal, split = SIGNALS[signal_number], len(DAYS) - MONITORED
    means = signal.means()
    doubled = 1 + is_holiday(DAYS.to_numpy().astype("datetime64[D]"), HOLIDAYS)

    shocks, noise = rng.normal(size=(2, runs, len(DAYS)))
    shocks[:, :split] = shocks[0, :split]  # every future goes on from the same past
    level = lfilter([np.sqrt(1 - RHO**2)], [1, -RHO], shocks)
    share = PERSISTENT_SHARE * correlated
    levels = special.ndtr(np.sqrt(share) * level + np.sqrt(1 - share) * noise)

    past = signal.quantiles(levels[0, :split], means[:split]) * doubled[:split]
    quiet, *risen = (
        signal.quantiles(levels[:, split:], (1 + rise / 100) * means[split:]) * doubled[split:]
        for rise in (0, *RISES)
    )
    spreads = np.sqrt(signal.phi * means[split:])
    outbreaks = with_outbreaks(rng, quiet, risen, spreads, DAYS[split:])
    return Trial(str(signal_number + 1), DAYS, past, *outbreaks, HOLIDAYS, YEAR)
