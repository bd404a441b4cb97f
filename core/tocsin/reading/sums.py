"""What the numbers say of which series add up, or hold, which others."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.reading import vocabulary as words

Relation = Literal["sum", "holds"] | None

_AGREEING = 0.9  # of the periods with cases
_UNLISTED = 0.05  # a total may also hold this share of cases of no listed group
_LACKING = 0.25  # or lack this share, as a nation's may lack a territory
_HIDDEN = 9  # cases in a suppressed count
_FEWEST_PERIODS = 3
_MOST_SEARCHED = 150  # labels
_FEWEST_CASES = 20


@dataclass(frozen=True, eq=False)
class Sums:
    """Each array has a row a label and a column a period."""

    names: list[str]
    counts: Floats
    known: Flags
    hidden: Floats  # how many counts are suppressed

    @classmethod
    def of(cls, names: list[str], label: Ints, period: Ints, counts: Floats) -> Self:
        shape = len(names), int(period.max()) + 1
        cell, unknown = label.astype(np.int64) * shape[1] + period, np.isnan(counts)
        added = (np.nan_to_num(counts), ~unknown, unknown)
        sums, known, hidden = (
            np.bincount(cell, each, math.prod(shape)).astype(np.float64).reshape(shape)
            for each in added
        )
        return cls(names, sums, known > 0, hidden)

    @property
    def sizes(self) -> Floats:
        return np.asarray(self.counts.sum(axis=1))

    def relation(self, whole: int, parts: Ints, *, named: bool = False) -> Relation:
        """Whether `whole` is the sum of `parts`, or holds them and more. A name lowers the bar."""
        total, added = self.counts[whole], self.counts[parts].sum(axis=0)
        live = self.known[whole] & (total + added > 0)
        total, added, hidden = total[live], added[live], self.hidden[parts].sum(axis=0)[live]
        gap, size = total - added, total.sum()
        if named and not gap.any():
            return "sum"
        if not size or not (
            named or (len(gap) >= _FEWEST_PERIODS and size >= _FEWEST_CASES and np.ptp(total))
        ):
            return None
        if (gap == 0).mean() >= (_AGREEING if len(parts) > 1 else 1):
            return "sum"
        unexplained = np.abs(gap - np.clip(gap, 0, _HIDDEN * hidden))
        # Suppression must not explain everything: most of the total has to be seen in its parts.
        close = len(parts) > 1 and unexplained.sum() <= _UNLISTED * size
        if close and (named or (hidden.any() and gap.sum() <= 0.3 * size and gap.min() >= 0)):
            return "sum"
        if not _share_cases(total, added, close=close):
            return None
        if gap.sum() > _UNLISTED * size or len(parts) == 1:
            return "holds" if (gap >= 0).all() else None
        return "sum" if gap.sum() >= -_LACKING * size else None

    def exceeds(self, whole: int) -> Flags:
        """The labels that it is hardly ever below."""
        both = self.known & self.known[whole]
        below = (both & (self.counts > self.counts[whole])).sum(axis=1)
        return np.asarray(both.any(axis=1) & (below <= (1 - _AGREEING) / 2 * both.sum(axis=1)))


def _share_cases(total: Floats, added: Floats, *, close: bool) -> bool:
    """Counts of different people differ by chance. These differ by far less than that."""
    if (degrees := len(total) - 1) < 4:
        return False
    ratio = added.sum() / total.sum()
    spread, own = float(np.var(ratio * total - added, ddof=1)), float(np.var(total, ddof=1))
    by_chance = ratio**2 * total.mean() + added.mean()
    # The 0.01% point of chi-squared over its degrees of freedom (Wilson and Hilferty).
    rarely = max(1 - 2 / (9 * degrees) - 3.72 * math.sqrt(2 / (9 * degrees)), 0) ** 3
    if spread < min(rarely, 0.4) * by_chance and spread < 0.5 * own:
        return True
    return (
        close
        and degrees >= 10
        and spread < 0.002 * own
        and bool((total >= added).mean() >= _AGREEING)
    )


def totals_among(sums: Sums) -> tuple[list[int], bool]:
    """The labels that add up others, and whether the first adds up all the rest."""
    rest = np.arange(len(sums.names))
    found: list[int] = []
    while len(rest) > 1:
        named = [at for at in rest.tolist() if words.is_total(sums.names[at])]
        for whole in named or [int(rest[sums.sizes[rest].argmax()])]:
            parts = np.setdiff1d(rest, [whole, *named])
            if len(parts) and sums.relation(whole, parts, named=bool(named)) == "sum":
                twins = [
                    at
                    for at in named
                    if at != whole and sums.relation(at, parts, named=True) == "sum"
                ]
                return [whole, *twins, *found, *_subtotals(sums, parts)], True
        if not (more := _subtotals(sums, rest) or _scattered_subtotals(sums, rest)):
            break
        found, rest = [*more, *found], np.setdiff1d(rest, more)
    return found, False


def _subtotals(sums: Sums, among: Ints) -> list[int]:
    """Labels that equal a run of those just after them or just before, or their namesakes."""
    names, found = sums.names, np.zeros(len(sums.names), dtype=bool)
    for step in (1, -1):
        order = among[~found[among]][::step]
        sizes = sums.sizes[order]
        running = np.cumsum(sizes)
        ends = np.searchsorted(running, running + sizes)
        for at in np.flatnonzero((ends < len(order)) & (sizes > 0)).tolist()[::-1]:
            parts, label = order[at + 1 : ends[at] + 1], names[order[at]]
            if running[ends[at]] != running[at] + sizes[at] or found[parts].any():
                continue
            marked = words.mentions_total(label) or names[parts[0]].startswith("..")
            varied = (
                len(parts) > 1 and sizes[at] >= _FEWEST_CASES and np.ptp(sums.counts[order[at]])
            )
            if varied or marked:
                found[order[at]] = (sums.counts[parts].sum(axis=0) == sums.counts[order[at]]).all()
    families: dict[str, list[int]] = {}
    for at in among[~found[among]].tolist():
        families.setdefault(next(iter(words.stem_of(names[at])), ""), []).append(at)
    for family in families.values():
        whole = max(family, key=lambda at: sums.counts[at].sum())
        if len(parts := np.setdiff1d(family, [whole])):
            named = words.mentions_total(names[whole])
            found[whole] |= sums.relation(whole, parts, named=named) == "sum"
    return np.flatnonzero(found).tolist() if found.sum() < len(among) else []


def _scattered_subtotals(sums: Sums, among: Ints) -> list[int]:
    """Labels that are exactly the sum of some others, wherever those stand in the file."""
    if not 3 < len(among) <= _MOST_SEARCHED or sums.counts.shape[1] < 10:
        return []
    from scipy.optimize import nnls  # slow to load

    sizes = sums.sizes
    counts = sums.counts[:, np.argsort(-sums.counts.sum(axis=0))[: 2 * _MOST_SEARCHED]]
    found: list[int] = []
    twins: list[int] = []
    parts = among[:0]
    for whole in among[np.argsort(sizes[among], kind="stable")].tolist():
        within = parts[(counts[parts] <= counts[whole]).all(axis=1) & (sizes[parts] > 0)]
        if sizes[whole] >= _FEWEST_CASES and len(within) and np.ptp(sums.counts[whole]):
            with suppress(RuntimeError):  # it did not converge
                chosen = within[nnls(counts[within].T, counts[whole])[0] > 0.5]
                if (sums.counts[chosen].sum(axis=0) == sums.counts[whole]).all():
                    (found if len(chosen) > 1 else twins).append(whole)
                    continue
        parts = np.append(parts, whole)
    return [*found[::-1], *twins] if found else []  # alone, two like series may be two places


def overlap_among(sums: Sums) -> tuple[list[int], list[int]]:
    """The labels that hold others without being their sum, the largest first; and those held."""
    order = np.argsort(-sums.sizes, kind="stable")
    wholes, held = [], np.zeros(len(order), dtype=bool)
    for at in order.tolist():
        if held[at] or not words.names_a_whole(sums.names[at]):
            continue
        stem = set(words.stem_of(sums.names[at]))
        kin = np.array([stem <= set(words.words(name)) for name in sums.names]) & (
            np.arange(len(order)) != at
        )
        if not kin.any() and words.names_a_count(" ".join(stem) or "count", loosely=True):
            kin = np.arange(len(order)) != at
        if kin.any() and sums.exceeds(at)[kin].all():
            wholes.append(at)
            held |= kin
    top, rest = sums.counts[order[0]], sums.counts[order[1:]].sum(axis=0)
    twice = top.any() and rest.sum() > 1.5 * top.sum() and _share_cases(top, rest, close=False)
    if not wholes and (twice or sums.relation(int(order[0]), order[1:]) == "holds"):
        return [int(order[0])], order[1:].tolist()
    return wholes, np.flatnonzero(held).tolist()
