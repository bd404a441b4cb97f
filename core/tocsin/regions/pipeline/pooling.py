"""Step 2: alike series share what they know of dispersion and dependence.

Alone, a thin series cannot rule out slow swings, and its threshold would be set by them. Peers are
series of about one size, fitted on the same periods. Each is pooled only as far as its own counts
allow, so one that plainly differs keeps its own.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from tocsin.arrays import Floats
from tocsin.baseline.dependence import Periodogram
from tocsin.baseline.following import with_glm
from tocsin.regions.pipeline.fitting import Draft

Key = tuple[str, int]  # a series, and the first row that its fit applies to
Drafts = Mapping[Key, Draft]

# The widths of bands, as factors.
_PEER_SIZES, _PEER_VARIANCES, _ALIKE_SIZES, _ALIKE_SEASONS = 2.0, 1.3, 1.25, 1.5
_FEWEST_PEERS = 3
_FARTHEST_PULL = 2.0  # standard errors, so that a rare exception is not taken for chance
_SWING_DAYS = (14, 90)
_BY_CHANCE, _NEGLIGIBLE = (
    0.02,
    1.3,
)  # of the scatter between series: its p, and its ratio to chance's
_EXCEPTIONAL = 3.5  # standard errors
# Series share swings, and differ in ways that none can show, so many are worth no more than this.
_MOST_WORTH = 20.0


def alike_sets(drafts: Drafts) -> Iterator[dict[Key, Draft]]:
    """The drafts, pooled, in sets that one design can serve."""
    for peers in _split(drafts, _peerage):
        pulled, unknown = _with_shared_dispersion(peers)
        for band in _split(pulled, _variance_band):
            for pool in _pools(band):
                yield from _split(_with_shared_dependence(pool, unknown), _likeness)


def _split(drafts: Drafts, kind: Callable[[Draft], Hashable]) -> Iterable[dict[Key, Draft]]:
    found: dict[Hashable, dict[Key, Draft]] = defaultdict(dict)
    for key, draft in drafts.items():
        found[kind(draft)][key] = draft
    return found.values()


def _band(value: float, width: float) -> int:
    return round(math.log(value) / math.log(width))


def _peerage(draft: Draft) -> Hashable:
    silent = draft.periodogram is None
    span = str(draft.baseline.columns.origin), draft.rows.stop - draft.rows.start
    return span, draft.first, draft.arl0, silent, _band(draft.mean, _PEER_SIZES)


def _variance_band(draft: Draft) -> Hashable:
    fit = draft.baseline.glm
    return _band(fit.variance_ratio or 1 + draft.mean / fit.phi, _PEER_VARIANCES)


def _likeness(draft: Draft) -> Hashable:
    # What matters is the evidence in a period, which a thin series' larger rise holds level.
    evidence = draft.mean * math.log1p(draft.rise / 100) ** 2
    season = _band(math.exp(draft.seasonality), _ALIKE_SEASONS)
    return _band(evidence, _ALIKE_SIZES), season, draft.departure is None


def _with_shared_dispersion(peers: Drafts) -> tuple[Drafts, float]:
    """Empirical Bayes on 1/φ, with DerSimonian and Laird's spread between series. Also the share
    of a series' own uncertainty that remains."""
    own = {key: each for key, each in peers.items() if not each.baseline.variance_ratio}
    if len(own) < _FEWEST_PEERS:
        return peers, 1.0
    excess, means, squares = (
        np.array([getattr(each, name) for each in own.values()])
        for name in ("excess", "mean", "squares")
    )
    # At a common value, or the series that look least dispersed would count the most.
    noise = 2 * (1 + max(float(np.median(excess)), 0) * means) ** 2 / squares
    weights = 1 / noise
    scatter = weights @ (excess - np.average(excess, weights=weights)) ** 2
    between = max(scatter - (len(own) - 1), 0) / (weights.sum() - weights @ weights / weights.sum())
    centre, kept = np.average(excess, weights=1 / (noise + between)), between / (between + noise)
    farthest = _FARTHEST_PULL * np.sqrt(noise)
    pulled = excess + np.clip((1 - kept) * (centre - excess), -farthest, farthest)
    changed = {
        key: _with_excess(draft, value)
        for (key, draft), value in zip(own.items(), pulled.tolist(), strict=True)
    }
    return {**peers, **changed}, max(float(kept.mean()), 1 / len(own))


def _with_excess(draft: Draft, excess: float) -> Draft:
    phi = 1 / excess if excess * draft.mean > 1e-4 else math.inf
    fit = replace(draft.baseline.glm, phi=phi, phi_se=None)
    return replace(draft, baseline=with_glm(draft.baseline, fit))


def _pools(peers: Drafts) -> Iterator[Drafts]:
    """Split until the series of each pool swing alike, as far as chance lets one tell."""
    keys = list(peers)
    seen = [each for draft in peers.values() if (each := draft.periodogram)]
    scores = max((_swings(seen, days) for days in _SWING_DAYS), key=np.var) if seen else np.zeros(1)
    scatter, freedom = float(scores @ scores), max(len(scores) - 1, 1)
    varied = scatter > max(special.chdtri(freedom, _BY_CHANCE), _NEGLIGIBLE * freedom)
    if not varied and scores.max() < _EXCEPTIONAL:
        yield peers
        return
    order = np.argsort(scores, kind="stable")
    below = np.arange(1, len(order))
    # Where the two parts differ most: Otsu's rule.
    cut = int((np.cumsum(scores[order])[:-1] ** 2 / (below * below[::-1])).argmax()) + 1
    for rows in np.split(order, [cut if varied else int((scores < _EXCEPTIONAL).sum())]):
        yield from _pools({keys[row]: peers[keys[row]] for row in rows.tolist()})


def _swings(seen: list[Periodogram], days: float) -> Floats:
    """Each one's power in swings of over so many days, in standard errors from their mean's."""
    slow = seen[0].slower_than(days)
    power, freedom = np.array([(each.power[slow], each.freedom[slow]) for each in seen]).swapaxes(
        0, 1
    )
    freedom = np.maximum(freedom, 0.1)
    usual = power.mean(axis=0) + 1e-9
    relative = 2 * (usual**2 / freedom.mean(axis=0)).sum() / usual.sum() ** 2
    # The cube root of a χ² is nearly normal (Wilson and Hilferty).
    roots = np.cbrt(
        power.sum(axis=1) / freedom.sum(axis=1) * freedom.mean(axis=0).sum() / usual.sum()
    )
    return np.asarray(3 * (roots - roots.mean()) / math.sqrt(relative))


def _with_shared_dependence(pool: Drafts, unknown: float) -> Drafts:
    seen = [each for draft in pool.values() if (each := draft.periodogram)]
    worth = min(len(seen), _MOST_WORTH)
    shared = replace(Periodogram.mean(seen), worth=worth, spread_unknown=unknown) if seen else None
    return {key: replace(draft, periodogram=shared) for key, draft in pool.items()}
