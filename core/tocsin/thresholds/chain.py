"""Run lengths on independent periods, from a time-varying Markov chain. Nothing is simulated."""

import math

import numpy as np

from tocsin.arrays import Floats
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.grid import carry
from tocsin.thresholds.roots import LONGEST_RUN

# Grid points at least, and grid spacing at most in standard deviations of a step.
# Splitting mass adds a sixth of the squared spacing to each step's variance.
_FINE = (200, 0.08)
_ROUGH = (48, 0.25)
_MOST_POINTS = 3000
_MOST_YEARS = 200
_NOTHING = np.zeros((0, 0))


class Chain(Engine):
    def alarm_rates(self, k: float, h: float, *, rough: bool = False) -> Floats:
        return self._settle(k, h, self._at_zero(h, rough), _NOTHING)

    def delay(self, k: float, h: float, shift: float, *, rough: bool = False) -> float:
        """One outbreak starts in every period. By Little's law, the mean delay is the number
        still undetected divided by the number detected per period.
        """
        running = self._at_zero(h, rough)
        starts = np.empty((len(self.year.means), len(running)))
        self._settle(k, h, running, starts)
        undetected, waiting = np.zeros(len(running)), np.empty_like(starts)
        delay = math.inf
        for _ in range(_MOST_YEARS):
            at_start = undetected.sum()
            detected = self._carry(shift, k, h, undetected, False, starts, waiting).sum()
            previous, delay = delay, waiting.sum() / max(detected, 1 / LONGEST_RUN)
            if abs(undetected.sum() - at_start) < 0.01 or abs(delay - previous) < 1e-4 * delay:
                break
        return min(float(delay), LONGEST_RUN)

    def first_alarms(self, k: float, h: float, shift: float, years: int) -> Floats:
        mass = self._at_zero(h, rough=False)
        return np.concatenate(
            [self._carry(shift, k, h, mass, False, _NOTHING, _NOTHING) for _ in range(years)]
        )

    def _settle(self, k: float, h: float, mass: Floats, before: Floats) -> Floats:
        """Run in control until a year ends as it began."""
        run_in = slice(-len(self.year.means) // 4, None)
        chances = self.year.cells().probabilities
        carry(self.scores()[run_in], chances[run_in], k, h, mass, True, _NOTHING, _NOTHING)
        upper = slice(len(mass) // 2, None)  # tiny when alarms are rare, yet it sets their rate
        for _ in range(_MOST_YEARS):
            at_start = mass.copy()
            rates = self._carry(1.0, k, h, mass, True, _NOTHING, before)
            change = np.abs(mass - at_start)
            if change.sum() < 1e-3 and change[upper].sum() <= 1e-3 * mass[upper].sum():
                break
        return rates

    def _carry(
        self, shift: float, k: float, h: float, mass: Floats, restart: bool, *records: Floats
    ) -> Floats:
        chances = self.year.cells(shift).probabilities
        return carry(self.scores(shift), chances, float(k), float(h), mass, restart, *records)

    def _at_zero(self, h: float, rough: bool) -> Floats:
        fewest, spacing = _ROUGH if rough else _FINE
        mass = np.zeros(int(np.clip(h / (spacing * self.spread), fewest, _MOST_POINTS)))
        mass[0] = 1
        return mass
