"""Whether a value's share of an episode is more than chance would give.

Shares wander with the season, the weekday and small clusters, so they vary more than a binomial's.
The count is taken as beta-binomial, with the variance that the share had over ordinary stretches
as long as the episode. That variance is an estimate, so the tail is read from Student's t.
"""

import numpy as np
from scipy import special

from tocsin.arrays import Floats

FEWEST_STRETCHES = 12


def chance_of(count: int, total: int, length: int, usual: Floats, usual_totals: Floats) -> float:
    """Of `count` or more among `total` cases in `length` periods, given the ordinary periods."""
    cases = usual_totals.sum()
    share = (usual.sum() + 0.5) / (cases + 1)
    window = max(min(length, len(usual) // FEWEST_STRETCHES), 1)
    stretches = len(usual) / window
    wander = _correlation(_stretches(usual, window), _stretches(usual_totals, window), share)
    # The usual share is itself uncertain.
    correlation = min(wander * (stretches + 1) / (stretches - 1) + 1 / (cases + 2), 0.99)
    size = 1 / correlation - 1
    log_tail = _log_tail(count, total, share * size, (1 - share) * size)
    return float(special.stdtr(stretches - 1, float(special.ndtri_exp(min(log_tail, 0)))))


def _stretches(counts: Floats, window: int) -> Floats:
    return np.convolve(counts, np.ones(window), "valid")


def _correlation(counts: Floats, totals: Floats, share: float) -> float:
    """ρ by moments, from Var(count) = n p (1 − p) (1 + (n − 1) ρ)."""
    beyond_binomial = ((counts - share * totals) ** 2 / (share * (1 - share)) - totals).sum()
    return float(max(beyond_binomial, 0) / max((totals * (totals - 1)).sum(), 1))


def _log_tail(count: int, total: int, a: float, b: float) -> float:
    step = (total - count) // 100_000 + 1  # so many terms are smooth enough to sample
    k = np.arange(count, total + 1, step, dtype=np.float64)
    ways = -np.log(total + 1) - special.betaln(k + 1, total - k + 1)
    terms = ways + special.betaln(k + a, total - k + b) - special.betaln(a, b)
    return float(special.logsumexp(terms) + np.log(step))
