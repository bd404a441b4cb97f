"""The generalised likelihood ratio chart of Höhle & Paul (2008, doi 10.1016/j.csda.2008.02.015).

Gₜ is the largest log likelihood ratio over every start since the last restart and every Δ ≥ 1.
Cumulative sums on a grid of θ = ln Δ shortlist the starts, and Newton's method finishes each.
"""

import math

import numpy as np

from tocsin.arrays import Flags, Floats, compiled
from tocsin.charts.recursion import CLIMB, SURGE, Path, WarningRule

_THETAS = np.geomspace(1e-5, 36, 160)
_SHORTLIST = 0.97  # the grid misses a start's best value by less than this share


def run_glr(
    counts: Floats,
    means: Floats,
    phis: Floats,
    thresholds: Floats,
    *,
    restart: bool = True,
    min_cases: int = 0,
    warning: WarningRule | None = None,
    sudden: int = 1,
) -> tuple[Path, Floats, Floats]:
    """The path, each period's best Δ, and the smallest count that passes the path's limit."""
    warning = warning or WarningRule(1.0, 1)
    counts, means, alphas, thresholds = (
        np.array(each, dtype=np.float64) for each in (counts, means, 1 / phis, thresholds)
    )
    rules = restart, float(min_cases), warning.share, warning.run
    rows = _run(counts, means, alphas, thresholds, _THETAS, *rules)
    values, alarms, onsets, limits, missing_cases, shifts, needed = rows
    flags: Flags = alarms > 0
    carried = np.append(0.0, np.where(flags & restart, 0, values)[:-1])
    starts, room = onsets.astype(np.int64), np.full(len(values), np.inf)
    kinds = np.where(flags, np.where(np.arange(len(flags)) - starts < sudden, SURGE, CLIMB), 0)
    return Path(values, flags, carried, starts, limits, missing_cases, room, kinds), shifts, needed


@compiled
def _line(theta: float, mean: float, alpha: float) -> tuple[float, float]:
    """The log likelihood ratio of a count x is slope·x − intercept. α = 1/φ."""
    rise = mean * math.expm1(theta) / (1 + alpha * mean)
    spread = math.log1p(alpha * rise)
    return theta - spread, spread / alpha if alpha > 0 else rise


@compiled
def _best_shift(counts: Floats, means: Floats, alphas: Floats, theta: float) -> tuple[float, float]:
    """The largest log likelihood ratio of these periods, and its θ, from a θ near it."""
    for _ in range(30):
        shift, gradient, curvature = math.exp(theta), 0.0, 1e-300
        for t in range(len(counts)):
            if not math.isnan(counts[t]):
                mean = shift * means[t]
                damping = 1 / (1 + alphas[t] * mean)
                gradient += (counts[t] - mean) * damping
                curvature += mean * (1 + alphas[t] * counts[t]) * damping**2
        step = max(min(gradient / curvature, 1.0), -1.0, -theta)
        theta += step
        if abs(step) < 1e-6:
            break
    total = 0.0
    for t in range(len(counts)):
        if not math.isnan(counts[t]):
            slope, intercept = _line(theta, means[t], alphas[t])
            total += slope * counts[t] - intercept
    return total, theta


@compiled
def _statistic(
    counts: Floats, means: Floats, alphas: Floats, thetas: Floats, sums: Floats, starts: Floats,
    steps: Floats,
) -> tuple[float, float, int]:  # fmt: skip
    """G, its θ and its start, at the last of `counts`. `sums` has a row a start, until then."""
    rough, at = np.zeros(len(starts)), np.zeros(len(starts), dtype=np.int64)
    for row in range(len(starts)):
        for g in range(len(thetas)):
            if sums[row, g] + steps[g] > rough[row]:
                rough[row], at[row] = sums[row, g] + steps[g], g
    best, best_theta, best_start, bar = 0.0, 0.0, len(counts) - 1, _SHORTLIST * rough.max()
    for row in range(len(starts)):
        if rough[row] > 0 and rough[row] >= bar:
            start = int(starts[row])
            value, theta = _best_shift(
                counts[start:], means[start:], alphas[start:], thetas[at[row]]
            )
            if value > best:
                best, best_theta, best_start = value, theta, start
    return best, best_theta, best_start


@compiled
def _run(
    counts: Floats, means: Floats, alphas: Floats, thresholds: Floats, thetas: Floats,
    restart: bool, min_cases: float, share: float, run: int,
) -> Floats:  # fmt: skip
    size, grid = len(counts), len(thetas)
    out = np.zeros((7, size))
    values, alarms, onsets, limits, missing, shifts, needed = out
    sums, starts, kept, streak = np.zeros((size + 1, grid)), np.zeros(size + 1), 0, 0
    slopes, intercepts = np.empty(grid), np.empty(grid)
    value, theta, onset = 0.0, 0.0, 0
    for t in range(size):
        sums[kept], starts[kept] = 0.0, t
        open_sums, open_starts, observed = sums[: kept + 1], starts[: kept + 1], counts[t]
        past = counts[: t + 1], means[: t + 1], alphas[: t + 1]
        limits[t] = thresholds[t] * (share if streak >= run - 1 else 1.0)
        needed[t] = 2.0**50
        for g in range(grid):
            slopes[g], intercepts[g] = _line(thetas[g], means[t], alphas[t])
            lacking = limits[t] - open_sums[:, g].max() + intercepts[g]
            needed[t] = min(needed[t], max(np.floor(lacking / slopes[g]) + 1, 0.0))
        # The grid's answer is enough, and a little less may be.
        low, stride = -1.0, 1.0
        while needed[t] - low > 1:
            counts[t] = max(needed[t] - stride, np.ceil((low + needed[t]) / 2 - 0.5))
            steps = slopes * counts[t] - intercepts
            if _statistic(*past, thetas, open_sums, open_starts, steps)[0] > limits[t]:
                needed[t], stride = counts[t], 2 * stride
            else:
                low = counts[t]
        counts[t] = observed
        missing[t] = max(min_cases - np.nansum(counts[int(starts[0]) : t]), 0.0)
        if not math.isnan(observed):
            steps = slopes * observed - intercepts
            value, theta, onset = _statistic(*past, thetas, open_sums, open_starts, steps)
            streak = streak + 1 if value > share * thresholds[t] else 0
            alarms[t] = value > limits[t] and observed >= missing[t]
            # A start that is behind for the smallest Δ is behind for all, by concavity.
            kept = 0
            for row in range(len(open_starts)):
                if sums[row, 0] + steps[0] > 0:
                    sums[kept], starts[kept] = sums[row] + steps, starts[row]
                    kept += 1
        values[t], shifts[t], onsets[t] = value, math.exp(theta), onset if value > 0 else t
        if alarms[t] and restart:
            value, theta, kept, streak = 0.0, 0.0, 0, 0
    return out
