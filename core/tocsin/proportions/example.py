"""A simulated maternity unit, whose caesarean rate goes from 20% to 30% after 30 sets."""

import numpy as np

HEADER = "simulated_negatives"
POSITIVES, USUAL, CHANGED = 3, 0.2, 0.3


def simulated_text() -> str:
    """The other births per three caesareans, as they would be typed."""
    rates = np.repeat([USUAL, CHANGED], [30, 12])
    negatives = np.random.default_rng(3).negative_binomial(POSITIVES, rates)
    return f"{HEADER}\n{' '.join(map(str, negatives))}"
