"""k, h and the run lengths of a CUSUM for Poisson or negative binomial counts."""

import itertools
from dataclasses import replace
from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from tocsin.errors import InputError
from tocsin.options import Options
from tocsin.proportions.count_design import CountDesign, RunLengths
from tocsin.proportions.lattice import (
    MOST_STATES,
    LatticeChain,
    Start,
    chain_for,
    finite,
    least_chain,
)
from tocsin.proportions.steps import CountLaw, count_steps

_NEARLY_WHOLE = 0.01
_FINEST_OWN_K = 1000


class CountSettings(Options):
    mean: float = Field(ge=1e-6, le=1e6)
    changed_mean: float = Field(ge=1e-6, le=1e6)
    variance: float | None = Field(gt=0, le=1e12)
    arl0: float = Field(ge=2, le=1e6)
    start: Start
    k: float | None = Field(gt=0, le=1e7)
    h: float | None = Field(gt=0, le=1e7)

    @model_validator(mode="after")
    def _can_be_charted(self) -> Self:
        if abs(self.changed_mean / self.mean - 1) < 1e-4:
            raise ValueError(f"Both means are {self.mean:g}. Give a changed mean that differs")
        if self.variance is not None and self.variance < self.mean:
            raise ValueError(
                f"The variance {self.variance:g} is below the mean {self.mean:g}. Give a larger "
                "one, or none for Poisson counts"
            )
        return self

    @property
    def size(self) -> float | None:
        if self.variance is None or self.variance <= self.mean * (1 + 1e-9):
            return None
        return self.mean**2 / (self.variance - self.mean)


def design_cusum(
    mean: float,
    changed_mean: float,
    *,
    variance: float | None = None,
    arl0: float = 500,
    start: Start = "zero",
    k: float | None = None,
    h: float | None = None,
) -> CountDesign:
    """Design the chart that catches a move from `mean` to `changed_mean`, up or down.

    Counts are Poisson, or negative binomial if their usual `variance` is given. Unless it is given,
    h is the smallest threshold whose ARL from `start` reaches `arl0`. The chart alarms at ≥ h.
    """
    given = CountSettings.of(
        mean=mean, changed_mean=changed_mean, variance=variance, arl0=arl0, start=start, k=k, h=h
    )
    law, upward = CountLaw(given.mean, given.size), given.changed_mean > given.mean
    best = law.reference(given.changed_mean)
    if given.k is None:
        lattice, reported = _rounded(best, abs(given.changed_mean - given.mean))
    else:
        lattice, reported = _own(given.k), given.k
    tails, unit = count_steps(law, float(lattice), upward=upward), 1 / lattice.denominator
    if given.h is None:
        usual = least_chain(tails, unit, given.arl0, given.start)
    else:
        usual = chain_for(tails, unit, given.h)
    changed_law = replace(law, mean=given.changed_mean)
    changed = replace(usual, tails=count_steps(changed_law, float(lattice), upward=upward))
    return CountDesign(
        mean=given.mean,
        changed_mean=given.changed_mean,
        size=given.size,
        start=given.start,
        target=given.arl0 if given.h is None else None,
        k=reported,
        k_unrounded=best,
        k_lattice=lattice,
        h=usual.states / lattice.denominator,
        in_control=_run_lengths(usual),
        out_of_control=_run_lengths(changed),
        delay_after_usual=changed.arl_after(usual),
    )


def _run_lengths(chain: LatticeChain) -> RunLengths:
    return RunLengths(finite(chain.arl("zero")), chain.arl("fast"), chain.arl("steady"))


def _rounded(k: float, change: float) -> tuple[Fraction, float]:
    """The lattice's k, and the k to report: by CUSUMdesign's rule wherever that is close enough."""
    errors = {d: abs((k * d + _NEARLY_WHOLE) % 1 - _NEARLY_WHOLE) for d in range(1, 11)}
    whole = next((d for d, error in errors.items() if error < _NEARLY_WHOLE), None)
    parts = whole or min(errors, key=errors.__getitem__)
    lattice = Fraction(round(k * parts), parts)
    if lattice and abs(lattice - k) <= change / 10:
        return lattice, k if whole else float(lattice)
    finer = (Fraction(round(k * d), d) for d in itertools.count(1))
    for lattice in itertools.islice(finer, MOST_STATES):
        if lattice and abs(lattice - k) <= change / 100:
            return lattice, float(lattice)
    raise InputError(f"k = {k:g} is too fine to chart. Count over longer periods.")


def _own(k: float) -> Fraction:
    lattice = Fraction(k).limit_denominator(_FINEST_OWN_K)
    if abs(lattice - k) > 1e-9 * k:
        lattice = Fraction(k).limit_denominator(_FINEST_OWN_K // 10)
    if abs(lattice - k) > k / 100:
        raise InputError(f"The setting k cannot be {k:g}: give it with three decimals at most.")
    return lattice
