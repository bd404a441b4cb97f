"""One column's shares of an excess, and the values in which it is concentrated."""

from dataclasses import dataclass, replace

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.breakdowns.chance import chance_of
from tocsin.breakdowns.splits import Split
from tocsin.reading import vocabulary as words

# By which a share of the excess must pass the usual share: of one value, and of all that do.
_LEAST_GAIN, LEAST_JOINT_GAIN = 0.02, 0.1


@dataclass(frozen=True, eq=False)
class Shares:
    column: str
    values: list[str]
    observed: Floats
    expected: Floats
    concentrated: Flags
    chances: Floats  # of so high a share in any one of the values; infinite if it is not high

    @property
    def excess(self) -> Floats:
        return self.observed - self.expected

    @property
    def of_excess(self) -> Floats:
        return np.asarray(self.excess / self.excess.sum())

    @property
    def usual(self) -> Floats:
        return np.asarray(self.expected / self.expected.sum())

    @property
    def gain(self) -> Floats:
        return self.of_excess - self.usual

    @property
    def is_age(self) -> bool:
        return self.column in words.AGE

    @property
    def strength(self) -> float:
        return float(self.gain[self.concentrated].sum())


def shares_of(split: Split, during: Flags, usual: Flags, due: float, false_claims: float) -> Shares:
    """`due` is the count expected `during` the episode, and `false_claims` this column's rate."""
    present = np.flatnonzero(split.counts[:, during | usual].any(axis=1))
    before, now = split.counts[np.ix_(present, usual)], split.counts[np.ix_(present, during)]
    observed, totals = now.sum(axis=1), before.sum(axis=0)
    usual_share, length = before.sum(axis=1) / totals.sum(), max(int(now.any(axis=0).sum()), 1)
    values, chances = [split.values[at] for at in present], np.full(len(present), np.inf)
    none = np.zeros(len(present), dtype=bool)
    shares = Shares(split.column, values, observed, usual_share * due, none, chances)
    for at in np.flatnonzero(shares.gain >= _LEAST_GAIN):
        chance = chance_of(int(observed[at]), int(observed.sum()), length, before[at], totals)
        chances[at] = chance * len(values)
    beyond = chances <= false_claims
    return replace(shares, concentrated=beyond & (shares.gain[beyond].sum() >= LEAST_JOINT_GAIN))
