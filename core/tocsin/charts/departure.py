"""LR's watch for a departure from the recent past.

Where the level swings, the expected count is a poor guide to tomorrow's, and a sum anchored to it
must allow for months of error. The last days are a far better guide. So each count is predicted
from averages of the earlier errors, and the *innovations* that remain are matched against the trace
that a step or a ramp would leave in them. That is the generalised likelihood ratio for a rise under
an autoregression (Willsky & Jones 1976).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tocsin.arrays import Floats, compiled
from tocsin.constants import LATEST, Running

_OFFSET = 0.375  # Anscombe's


@dataclass(frozen=True)
class Departure:
    """Predicts g(x) − g(μ), where g(x) = asinh √((x + ⅜) / `knee`) evens out the variance."""

    knee: float  # below it g is like a square root, and above it like a logarithm
    half_lives: tuple[float, ...]
    coefficients: tuple[float, ...]
    intercept: float
    sigma: float  # of the innovations
    windows: tuple[int, ...]
    freedom: int  # the periods that `sigma` rests on
    weight: float = 1.0  # puts the log likelihood ratio on the scale of the chart's h
    tails: tuple[float, ...] = (1.0,)  # by filter: its spread in the baseline's upper tail
    constants: Running = LATEST

    def scale(self, counts: Floats) -> Floats:
        return np.asarray(np.arcsinh(np.sqrt((counts + _OFFSET) / self.knee)))

    def count_at(self, scaled: Floats) -> Floats:
        return np.asarray(self.knee * np.sinh(np.clip(scaled, 0, 20)) ** 2 - _OFFSET)

    def predict(self, counts: Floats, expected: Floats) -> tuple[Floats, Floats]:
        """Each count's prediction on the scale of g, and the averages that it came from."""
        centres, deepest = self.scale(expected), self.constants.deepest_fall_z * self.sigma
        errors, coefficients = self.scale(counts) - centres, np.array(self.coefficients)
        averages, predicted = _predict(errors, self.keeps, coefficients, self.intercept, deepest)
        return centres + predicted, averages

    def innovations(self, counts: Floats, expected: Floats) -> Floats:
        return (self.scale(counts) - self.predict(counts, expected)[0]) / self.sigma

    def trace(self, rises: Floats) -> Floats:
        """What rises on the scale of g, a row for each course, leave in the innovations."""
        return np.asarray(rises @ self._whitening(rises.shape[-1]))

    def errors_from(self, innovations: Floats) -> Floats:
        """The reverse: the errors on the scale of g that innovations build up to."""
        return np.asarray(innovations @ np.linalg.inv(self._whitening(innovations.shape[-1])))

    @cached_property
    def filters(self) -> Floats:
        """A row for each window and shape, shortest first; a column for each age, today's first."""
        longest = self.windows[-1]
        traces = self.trace(np.array([np.ones(longest), np.arange(1.0, longest + 1)]))
        traces = np.maximum(traces, self.constants.least_trace)
        rows = [
            np.pad(trace[:length][::-1] / np.linalg.norm(trace[:length]), (0, longest - length))
            for length in self.windows
            for trace in traces[: min(length, 2)]
        ]
        return np.array(rows)

    @property
    def weighted_filters(self) -> Floats:
        """The square of what one of these gives is on the scale of the chart's h."""
        return np.asarray(self.filters * (self.weight / 2) ** 0.5 / np.array(self.tails)[:, None])

    @cached_property
    def keeps(self) -> Floats:
        return np.asarray(0.5 ** (1 / np.array(self.half_lives)))

    def _whitening(self, size: int) -> Floats:
        ages, keeps = np.arange(size), self.keeps[:, None]
        response = np.append(1, -np.array(self.coefficients) @ ((1 - keeps) * keeps**ages))
        return np.asarray(np.triu(response[np.abs(ages[None, :] - ages[:, None])]))


@compiled
def _predict(
    errors: Floats, keeps: Floats, coefficients: Floats, intercept: float, deepest: float
) -> tuple[Floats, Floats]:
    averages, predicted = np.zeros((len(errors) + 1, len(keeps))), np.empty(len(errors))
    for t in range(len(errors)):
        guess = intercept
        for j in range(len(keeps)):
            guess += coefficients[j] * averages[t, j]
        predicted[t] = guess
        error = guess if np.isnan(errors[t]) else max(errors[t], guess - deepest)
        for j in range(len(keeps)):
            averages[t + 1, j] = keeps[j] * averages[t, j] + (1 - keeps[j]) * error
    return averages[:-1], predicted
