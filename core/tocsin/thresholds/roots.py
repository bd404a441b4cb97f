"""Find the threshold at which a run length reaches its target."""

import math
from collections.abc import Callable

LONGEST_RUN = 1e12  # longer run lengths are reported as this
_MOST_STEPS = 60


def solve_threshold(
    arl_at: Callable[[float], float], target: float, near: float, tolerance: float
) -> float:
    """The h whose run length is the target. Where it jumps past it, the h just after the jump.

    ln ARL is nearly linear in h, so secant steps need three or four evaluations. SciPy's
    bracketing solvers need twice as many, and may end on the wrong side of a jump.
    """
    low, high = 0.0, math.inf
    h, last = near if near > 0 else 1.0, None
    zero_tried = False
    for step in range(_MOST_STEPS):
        gap = math.log(arl_at(h) / target)
        if abs(gap) < tolerance:
            return h
        low, high = (h, high) if gap < 0 else (low, h)
        if high - low < tolerance * low:
            break
        slope = 0.7 * math.log(target) / h if last is None else (gap - last[1]) / (h - last[0])
        last = h, gap
        h = min(h - gap / slope, 4 * h) if slope > 0 else math.nan
        if not low < h < high or (step > 5 and step % 2):
            if low == 0 and not zero_tried:
                if arl_at(0.0) >= target:
                    return 0.0
                zero_tried = True
            h = 2 * low if math.isinf(high) else (low + high) / 2
    return high if math.isfinite(high) else low


def rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def rounded_up(h: float) -> float:
    """Four figures, so that the threshold shown is the one used. Up, to stay past any jump."""
    if h == 0:
        return h
    unit = 10.0 ** (math.floor(math.log10(h)) - 3)
    return rounded(math.ceil(h / unit - 1e-9) * unit, 5)
