"""Chart a proportion from the negatives seen per set of positives."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tocsin.arrays import Floats, Ints
from tocsin.charts.recursion import run_cusum
from tocsin.errors import InputError
from tocsin.proportions.design import ProportionDesign, design_proportion
from tocsin.proportions.result import ProportionChart
from tocsin.proportions.settings import Method, ProportionSettings
from tocsin.proportions.values import as_negatives, as_outcomes

_REACHED = 1 - 1e-9  # these charts alarm at ≥ h, and the recursion at > h


def monitor_proportion(
    negatives: ArrayLike | None = None,
    *,
    outcomes: ArrayLike | None = None,
    usual: float,
    changed: float,
    positives: int = 1,
    arl0: float = 100,
    method: Method = "likelihood-ratio",
    start: Literal["zero", "fast"] | float = "fast",
    h: float | None = None,
    restart: bool = False,
) -> ProportionChart:
    """Has the proportion of positives moved from `usual` to `changed`, which may be the lower?

    Give the `negatives` seen per set of `positives`, or `outcomes`, one a case with 1 for a
    positive. `arl0` is in sets. `start` is "zero", "fast" (h/2) or a previous chart's last value.
    """
    given = ProportionSettings.of(
        usual=usual,
        changed=changed,
        positives=positives,
        arl0=arl0,
        method=method,
        start=start,
        h=h,
        restart=restart,
    )
    if negatives is not None and outcomes is None:
        counts, waiting = as_negatives(negatives), (0, 0)
    elif outcomes is not None and negatives is None:
        counts, waiting = _sets(as_outcomes(outcomes), given.positives)
    else:
        raise InputError("Give either the negatives of each set or the outcomes of each case.")
    design = design_proportion(given)
    path = run_cusum(
        _steps(counts, given, design),
        np.full(len(counts), design.h * _REACHED),
        restart=given.restart,
        start=design.start,
    )
    return ProportionChart(given, design, counts, path.values, path.alarms, *waiting)


def _sets(outcomes: Ints, positives: int) -> tuple[Ints, tuple[int, int]]:
    """The negatives of each whole set, and the positives and negatives that are left over."""
    ends = np.flatnonzero(outcomes)[positives - 1 :: positives] + 1
    rest = outcomes[ends[-1] if len(ends) else 0 :]
    return np.diff(ends, prepend=0) - positives, (int(rest.sum()), int(len(rest) - rest.sum()))


def _steps(negatives: Ints, given: ProportionSettings, design: ProportionDesign) -> Floats:
    if given.method == "likelihood-ratio":
        shortfall = design.k - negatives.astype(np.float64)
        return shortfall if given.upward else -shortfall
    excess = given.positives / np.maximum(negatives, 1) - design.k
    # Infinite odds alarm the upward chart, and empty the downward one.
    if given.upward:
        return np.where(negatives == 0, np.maximum(design.h, excess), excess)
    return np.where(negatives == 0, -np.inf, -excess)
