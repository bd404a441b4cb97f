"""How long the chain ladder should remember, as its own past nowcasts show.

A short memory follows delays that change, but takes one backlog or holiday for a change too.
"""

import numpy as np

from tocsin.delays.estimate import Estimate
from tocsin.delays.triangle import Triangle

_LONGER = (4.0, 16.0)  # times the shortest memory


def with_best_memory(triangle: Triangle) -> Estimate:
    """A longer memory is taken only if its replays were better by over a standard error."""
    shortest = Estimate(triangle)

    def sure_gain(estimate: Estimate) -> float:
        gains = shortest.replay_errors - estimate.replay_errors
        return float(gains.mean() - gains.std() / np.sqrt(len(gains)))

    return max([shortest, *(Estimate(triangle, memory=each) for each in _LONGER)], key=sure_gain)
