"""Run lengths of a CUSUM whose steps are whole numbers of one unit. It alarms on reaching h."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import linalg

from tocsin.arrays import Floats
from tocsin.errors import InputError

Start = Literal["zero", "fast", "steady"]
Tails = Callable[[Floats], tuple[Floats, Floats]]  # P(step < x) and P(step > x), x between steps

MOST_STATES = 20_000
_RAREST_ALARM = 1e-12  # rounding error swamps a smaller chance
_SETTLED = 1e-3
_MOST_PERIODS = 20_000


@dataclass(frozen=True)
class LatticeChain:
    """The chart's values 0, 1, … `states` − 1, in units. h is `states` units."""

    tails: Tails
    unit: float
    states: int

    @cached_property
    def run_lengths(self) -> Floats:
        """From each state. A run is a series of climbs, each ending below zero or in an alarm."""
        n, moves = self.states, self._moves
        column, row = -moves[n - 1 :: -1], -moves[n - 1 :]
        column[0] = row[0] = 1 - moves[n - 1]
        # A step does not depend on the state, so the matrix is Toeplitz and is never stored.
        sides = np.column_stack([np.ones(n), self._alarms])
        length, alarm = linalg.solve_toeplitz((column, row), sides).T
        if alarm[0] < _RAREST_ALARM:
            return np.full(n, np.inf)
        return np.asarray(length + (1 - alarm) * length[0] / alarm[0])

    def arl(self, start: Start) -> float:
        if start == "steady":
            return self._steady()
        return float(self.run_lengths[self.states // 2 if start == "fast" else 0])

    def arl_from(self, value: float) -> float:
        state = math.floor(value / self.unit + 1e-9)
        return float(self.run_lengths[min(state, self.states - 1)])

    def arl_after(self, before: "LatticeChain") -> float:
        """When this chain takes over from `before`, which has long run and restarted at zero."""
        n, moves = self.states, before._moves
        column, row = -moves[n - 1 :], -moves[n - 1 :: -1]
        column[0] = row[0] = 1 - moves[n - 1]
        visits = linalg.solve_toeplitz((column, row), np.eye(1, n)[0])  # in one climb from zero
        return float(visits @ self.run_lengths / visits.sum())

    def _steady(self) -> float:
        """CUSUMdesign's rule: run on, restarting at zero, until the ARL moves by under 0.1%."""
        from scipy import signal  # slow to load

        n, arl = self.states, float(self.run_lengths[0])
        if math.isinf(arl):
            return arl
        shares = np.eye(1, n)[0]
        for _ in range(_MOST_PERIODS):
            shares = signal.convolve(shares, self._moves)[n - 1 : 2 * n - 1]
            shares[0] += 1 - shares.sum()
            before, arl = arl, float(shares @ self.run_lengths)
            if abs(arl - before) < _SETTLED * arl:
                break
        return arl - 1  # it leaves out the period of the alarm

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        return self.tails((np.arange(-self.states, self.states) + 0.5) * self.unit)

    @cached_property
    def _moves(self) -> Floats:
        """The chance of each step from 1 − `states` to `states` − 1."""
        below, above = self._edges
        return np.where(below[1:] < 0.5, np.diff(below), -np.diff(above))

    @property
    def _alarms(self) -> Floats:
        return self._edges[1][: self.states - 1 : -1]


def least_chain(tails: Tails, unit: float, arl0: float, start: Start) -> LatticeChain:
    """The chain with the smallest h whose run length reaches `arl0`."""
    short, enough = 0, LatticeChain(tails, unit, 1)
    while enough.arl(start) < arl0:
        if enough.states == MOST_STATES:
            raise InputError(
                f"No h up to {MOST_STATES * unit:,.6g} gives an ARL0 of {arl0:g}. Choose a larger "
                "change, a smaller ARL0, or a k with fewer decimals."
            )
        short, enough = (
            enough.states,
            LatticeChain(tails, unit, min(2 * enough.states, MOST_STATES)),
        )
    while enough.states - short > 1:
        middle = LatticeChain(tails, unit, (short + enough.states) // 2)
        short, enough = (short, middle) if middle.arl(start) >= arl0 else (middle.states, enough)
    return enough


def chain_for(tails: Tails, unit: float, h: float) -> LatticeChain:
    states = max(1, math.ceil(h / unit - 1e-3))  # h may have been copied with few digits
    if states > MOST_STATES:
        raise InputError(
            f"The setting h cannot be {h:g}: run lengths can be worked out only up to "
            f"{MOST_STATES * unit:,.6g}. Choose a smaller h, or a k with fewer decimals."
        )
    return LatticeChain(tails, unit, states)


def finite(arl: float) -> float:
    if math.isinf(arl):
        raise InputError("This chart would practically never alarm. Choose a smaller h.")
    return arl
