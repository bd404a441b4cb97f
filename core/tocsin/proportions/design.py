"""k, h and the true run lengths of the two charts of a proportion."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from tocsin.errors import InputError
from tocsin.proportions.calculator import design_cusum
from tocsin.proportions.lattice import LatticeChain, Tails, chain_for, least_chain
from tocsin.proportions.settings import ProportionSettings
from tocsin.proportions.steps import count_steps, odds_steps

_STATES = 3000
_TYPICAL_EVIDENCE = 5  # the log likelihood ratio at an alarm


@dataclass(frozen=True)
class ProportionDesign:
    k: float
    h: float
    start: float
    arl0: float  # true mean sets to a false alarm, from the start; infinite beyond about 1e12
    arl1: float  # and to an alarm, if the proportion has changed from the start
    nominal_arl0: float | None = None  # what the odds chart's design claims


def design_proportion(given: ProportionSettings) -> ProportionDesign:
    return _odds(given) if given.method == "odds" else _likelihood_ratio(given)


def _likelihood_ratio(given: ProportionSettings) -> ProportionDesign:
    usual, changed = given.negatives(given.usual), given.negatives(given.changed_to)
    best = usual.reference(changed.mean)
    # k depends on neither h nor ARL0, so that a chart which continues another has the same k.
    evidence = abs(math.log((1 - given.changed_to) / (1 - given.usual)))  # of one negative
    reach = _TYPICAL_EVIDENCE / evidence
    if reach > _STATES:  # so many negatives that rounding them to a coarser unit is harmless
        k, unit = float(round(best)), float(math.ceil(reach / _STATES))
    else:
        lattice = Fraction(best).limit_denominator(int(_STATES / max(reach, 1)))
        if not min(usual.mean, changed.mean) < lattice < max(usual.mean, changed.mean):
            raise InputError(
                f"The proportions {given.usual:g} and {given.changed_to:g} are too close to chart. "
                "Choose a larger change, or more positives per set."
            )
        k, unit = float(lattice), 1 / lattice.denominator
    # A higher proportion means fewer negatives.
    before, after = (count_steps(law, k, upward=not given.upward) for law in (usual, changed))
    if given.h is None:
        chain = least_chain(before, unit, given.arl0, given.designed_from)
    else:
        chain = chain_for(before, unit, given.h)
    return _measured(given, k, chain, after)


def _odds(given: ProportionSettings) -> ProportionDesign:
    """StatsToDo's design treats the odds as if they were a negative binomial count."""
    usual, changed = given.negatives(given.usual), given.negatives(given.changed_to)
    odds = given.positives / usual.mean
    nominal = design_cusum(
        odds,
        given.positives / changed.mean,
        variance=odds * (1 + 1 / usual.mean),
        arl0=given.arl0,
        start=given.designed_from,
        h=given.h,
    )
    before, after = (
        odds_steps(law, given.positives, nominal.k, upward=given.upward) for law in (usual, changed)
    )
    states = 2 * _STATES  # odds lie on no lattice, so each step is rounded to a fine one
    chain = LatticeChain(before, (given.h or nominal.h) / states, states)
    return replace(_measured(given, nominal.k, chain, after), nominal_arl0=nominal.arl0)


def _measured(
    given: ProportionSettings, k: float, usual: LatticeChain, after: Tails
) -> ProportionDesign:
    h = usual.states * usual.unit
    start = (
        {"zero": 0.0, "fast": h / 2}[given.start] if isinstance(given.start, str) else given.start
    )
    if start >= h:
        raise InputError(
            f"The chart cannot start at {start:g}, which has reached the threshold {h:.6g}. "
            "After an alarm, start at zero or h/2."
        )
    changed = replace(usual, tails=after)
    return ProportionDesign(k, h, start, usual.arl_from(start), changed.arl_from(start))
