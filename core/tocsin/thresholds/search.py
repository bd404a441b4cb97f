"""Choose k for the shortest delay, and h for the false-alarm rate."""

from dataclasses import dataclass, replace

import numpy as np

from tocsin.charts.departure import Departure
from tocsin.charts.surge import Surge
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.roots import rounded, rounded_up

_MOST_STEPS = 4


@dataclass(frozen=True)
class Shortcut:
    """The threshold that assuming independence gives, and what it really attains."""

    h: float
    arl0: float
    delay: float


@dataclass(frozen=True)
class Design:
    """A chart's parameters and what they attain, in periods."""

    k: float
    h: float
    shift: float
    arl0: float
    delay: float
    arl0_error: float = 0.0  # relative standard error, if ARL₀ was simulated
    if_independent: Shortcut | None = None
    surge: Surge | None = None
    departure: Departure | None = None


def design_chart(
    engine: Engine,
    target: float,
    rise: float,
    k: float | None = None,
    h: float | None = None,
    near: float | None = None,
) -> Design:
    """`rise` is the factor to catch. A given k or h is kept; `near` is a guess at h."""
    if k is None and h is None and engine.chart.tunable and engine.can_compare_k(target):
        k, near = quickest_k(engine, target, rise)
    elif k is None:
        k = natural_k(engine, rise)
    if h is None:
        h = rounded_up(engine.threshold(k, target, near=near))
    attained = engine.arl0(k, h), engine.delay(k, h, rise), engine.arl0_error(k, h)
    return Design(k, h, engine.scoring.shift, *attained)


def beside_shortcut(
    design: Design, real: Engine, independent: Engine, target: float, rise: float
) -> Design:
    """A design on the `real` run lengths, with the threshold that ignores dependence beside it."""
    k, h = design.k, rounded_up(independent.threshold(design.k, target, rough=True))
    if h > design.h and design.departure is None:
        # Over its two simulated years a chart on very few cases does not reach its long-run rate.
        design = design_chart(independent, target, rise, k)
        return replace(design, if_independent=Shortcut(design.h, design.arl0, design.delay))
    shortcut = Shortcut(h, real.arl0(k, h, rough=True), real.delay(k, h, rise))
    return replace(design, if_independent=shortcut)


def natural_k(engine: Engine, rise: float) -> float:
    """Halfway between the mean score without and with the rise; 0 if the score has done that."""
    if not engine.chart.tunable or (engine.chart.centred and engine.scoring.shift == rise):
        return 0.0
    return rounded(max((engine.mean_score() + engine.mean_score(rise)) / 2, _least_k(engine)), 3)


def quickest_k(engine: Engine, target: float, rise: float) -> tuple[float, float]:
    """Walk from the natural k while the delay falls. Returns k and its rough threshold."""
    start = natural_k(engine, rise)
    step = engine.k_step * (engine.mean_score(rise) - engine.mean_score())

    def attempt(k: float, near: float | None) -> tuple[float, float, float]:
        h = engine.threshold(k, target, near=near, rough=True)
        return engine.delay(k, h, rise, rough=True), k, h

    best = attempt(start, None)
    # At equal delay a higher k is better: it is quicker on larger rises and minds a drift less.
    for direction, gain in ((1, 0.0), (-1, engine.worthwhile_gain)):
        for steps in range(1, _MOST_STEPS + 1):
            k = rounded(start + direction * steps * step, 3)
            if k < _least_k(engine) or best[2] == 0:
                break
            trial = attempt(k, best[2])
            if trial[0] > best[0] * (1 - gain):
                break
            best = trial
        if best[1] != start:
            break
    return best[1], best[2]


def _least_k(engine: Engine) -> float:
    """Below this, a period with no cases would raise the chart, and could alarm."""
    means = engine.year.means
    highest = float(engine.chart.score(np.zeros(len(means)), means, engine.scoring).max())
    return highest + 0.01 * abs(highest)
