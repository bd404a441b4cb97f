"""How often a concentration is claimed in simulated episodes, with and without one."""

import numpy as np
import pytest
from scipy import signal, stats

from tocsin.breakdowns.chance import _log_tail
from tocsin.breakdowns.run import FALSE_CLAIMS
from tocsin.breakdowns.shares import shares_of
from tocsin.breakdowns.splits import Split

USUAL_DAYS, TRIALS = 365, 400
# Cases a day, values, the episode's days; and of the log shares, the noise, its persistence from
# day to day, and the size of a yearly wave.
WORLDS = {
    "multinomial": (50, 7, 10, 0, 0, 0),
    "thin": (2, 7, 7, 0, 0, 0),
    "many values": (30, 47, 7, 0.3, 0.5, 0),
    "noisy days": (500, 6, 1, 0.2, 0, 0),
    "wandering": (500, 6, 14, 0.1, 0.9, 0),
    "seasonal": (200, 7, 21, 0.05, 0.7, 0.15),
    "long episode": (200, 7, 90, 0.1, 0.95, 0),
}


def claims(world, seed, carried=0.0):
    """The values named when counts double. The second takes `carried` of the excess outright."""
    mean, values, length, noise, persistence, wave = WORLDS[world]
    rng, days = np.random.default_rng(seed), np.arange(USUAL_DAYS + length)
    shocks = rng.normal(0, noise * np.sqrt(1 - persistence**2), (values, len(days) + 200))
    logs = signal.lfilter([1], [1, -persistence], shocks)[:, 200:]
    logs += wave * np.sin(2 * np.pi * (days / 365 + rng.random((values, 1))))
    shares = np.exp(logs) / np.arange(1, values + 1)[:, None]
    during = days >= USUAL_DAYS
    means = mean * shares / shares.sum(axis=0) * (1 + during * (1 - carried))
    means[1] += mean * during * carried
    split = Split("place", list(map(str, range(values))), rng.poisson(means).astype(float))
    if split.counts[:, during].sum() <= mean * length:
        return []
    found = shares_of(split, during, ~during, mean * length, FALSE_CLAIMS)
    return [found.values[at] for at in np.flatnonzero(found.concentrated)]


@pytest.mark.parametrize("world", WORLDS)
def test_an_excess_that_is_spread_as_usual_is_seldom_pinned_on_a_value(world):
    assert np.mean([bool(claims(world, seed)) for seed in range(TRIALS)]) <= 0.05


@pytest.mark.parametrize("world", [name for name in WORLDS if name != "thin"])
def test_a_value_that_carries_most_of_it_is_named(world):
    assert np.mean([claims(world, seed, 0.7) == ["1"] for seed in range(100)]) >= 0.85


@pytest.mark.parametrize(("count", "total"), [(3, 10), (400, 1000), (130_000, 400_000)])
def test_the_tail_is_scipys(count, total):
    exact = stats.betabinom.pmf(np.arange(count, total + 1), total, 20, 60).sum()
    assert np.exp(_log_tail(count, total, 20, 60)) == pytest.approx(exact, rel=1e-3)
