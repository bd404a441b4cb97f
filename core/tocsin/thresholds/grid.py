"""Carry the distribution of a CUSUM from period to period on a grid over [0, h]."""

import math

import numpy as np

from tocsin.arrays import Floats, compiled

_NEGLIGIBLE = 1e-16


@compiled
def carry(
    scores: Floats,
    probabilities: Floats,
    k: float,
    h: float,
    mass: Floats,
    restart: bool,
    inflow: Floats,
    before: Floats,
) -> Floats:
    """Advance `mass` in place over the rows of `scores`; return each period's alarmed mass.

    Mass that lands between two grid points is split between them, which keeps its mean.
    If they have rows, `inflow` is added before each period and `before` records the mass then.
    """
    top = len(mass) - 1
    per_unit = top / max(h, 1e-12)
    alarmed = np.zeros(len(scores))
    # By whole grid steps from −top−1 to top+1: the chance of landing there or up to one further,
    # the share of that which moves on to the next point, and the chance of landing there exactly.
    reach = 2 * top + 3
    chance, onward, exact = np.zeros(reach), np.zeros(reach), np.zeros(reach)
    moved = np.zeros(top + 1)
    for t in range(len(scores)):
        if len(inflow):
            for i in range(top + 1):
                mass[i] += inflow[t, i]
        for i in range(top + 1):
            moved[i] = 0.0
            if len(before):
                before[t, i] = mass[i]
        for slot in range(reach):
            chance[slot] = onward[slot] = exact[slot] = 0.0
        for cell in range(scores.shape[1]):
            distance = min(max((scores[t, cell] - k) * per_unit, -top - 1.0), top + 1.0)
            whole = math.floor(distance)
            slot = whole + top + 1
            chance[slot] += probabilities[t, cell]
            onward[slot] += probabilities[t, cell] * (distance - whole)
            if distance == whole:
                exact[slot] += probabilities[t, cell]

        for slot in range(2, reach - 1):
            weight = chance[slot] - onward[slot] + onward[slot - 1]
            if weight > _NEGLIGIBLE:
                jump = slot - top - 1
                first, last = max(1, jump), min(top, top + jump + 1)
                source, target = mass[first - jump : last - jump], moved[first:last]
                for i in range(len(target)):
                    target[i] += weight * source[i]

        # The two ends: all that falls stays at 0, and anything beyond h alarms unsplit.
        fallen, beyond = chance[0], chance[reach - 1]
        for i in range(top + 1):
            to_zero, to_top = i + 1, reach - 2 - i
            moved[0] += mass[top - i] * (fallen + chance[to_zero] - onward[to_zero])
            moved[top] += mass[i] * (onward[to_top - 1] + exact[to_top])
            alarmed[t] += mass[i] * (beyond + chance[to_top] - exact[to_top])
            fallen += chance[to_zero]
            beyond += chance[to_top]
        for i in range(top + 1):
            mass[i] = moved[i]
        if restart:
            mass[0] += alarmed[t]
    return alarmed
