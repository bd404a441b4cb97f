"""Choose k for the shortest delay, and h for the false-alarm rate."""

from dataclasses import dataclass

import numpy as np

from tocsin.thresholds.chain import Chain
from tocsin.thresholds.roots import rounded, rounded_up

# Candidate k, as steps from the natural one in shares of the rise's effect on the mean score.
_STEP = 0.08
_MOST_STEPS = 4
_WORTHWHILE_GAIN = 0.005  # the delay is flat near its least: smaller gains are rounding


@dataclass(frozen=True)
class Design:
    """A chart's parameters and what they attain, in periods."""

    k: float
    h: float
    shift: float
    arl0: float
    delay: float


def design_chart(
    chain: Chain, target: float, rise: float, k: float | None = None, h: float | None = None
) -> Design:
    """`rise` is the factor to catch. A given k or h is kept."""
    near = None
    if k is None and h is None:
        k, near = quickest_k(chain, target, rise)
    elif k is None:
        k = natural_k(chain, rise)
    if h is None:
        h = rounded_up(chain.threshold(k, target, near=near))
    return Design(k, h, chain.scoring.shift, chain.arl0(k, h), chain.delay(k, h, rise))


def natural_k(chain: Chain, rise: float) -> float:
    """Halfway between the mean score without and with the rise; 0 if the score has done that."""
    if chain.chart.centred and chain.scoring.shift == rise:
        return 0.0
    return rounded(max((chain.mean_score() + chain.mean_score(rise)) / 2, _least_k(chain)), 3)


def quickest_k(chain: Chain, target: float, rise: float) -> tuple[float, float]:
    """Walk from the natural k while the delay falls. Returns k and its rough threshold."""
    start = natural_k(chain, rise)
    step = _STEP * (chain.mean_score(rise) - chain.mean_score())

    def attempt(k: float, near: float | None) -> tuple[float, float, float]:
        h = chain.threshold(k, target, near=near, rough=True)
        return chain.delay(k, h, rise, rough=True), k, h

    best = attempt(start, None)
    for direction in (-1, 1):
        for steps in range(1, _MOST_STEPS + 1):
            k = rounded(start + direction * steps * step, 3)
            if k < _least_k(chain) or best[2] == 0:
                break
            trial = attempt(k, best[2])
            if trial[0] > best[0] * (1 - _WORTHWHILE_GAIN):
                break
            best = trial
        if best[1] != start:
            break
    return best[1], best[2]


def _least_k(chain: Chain) -> float:
    """Below this, a period with no cases would raise the chart, and could alarm."""
    means = chain.year.means
    highest = float(chain.chart.score(np.zeros(len(means)), means, chain.scoring).max())
    return highest + 0.01 * abs(highest)
