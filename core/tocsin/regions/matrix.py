"""Groups that cross two columns, such as syndrome and district, and the sums in their margins."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from tocsin.counts import Counts
from tocsin.reading.vocabulary import as_label, is_total
from tocsin.regions.unlike import holds_unlike_things
from tocsin.wording import listed, quoted

SIDES = (0, 1)  # the first column and the second
_JOINER, _ALL = " / ", "All"

Pair = tuple[str, str]


class Subtotal(NamedTuple):
    """The groups that add up to one value of one column."""

    side: int
    label: str
    rows: tuple[int, ...]  # among the counts' groups

    @property
    def name(self) -> str:
        return _JOINER.join((_ALL, self.label) if self.side else (self.label, _ALL))


@dataclass(frozen=True, eq=False)
class Matrix:
    """All that needs the file is settled here, since a saved monitor's counts have only names."""

    columns: Sequence[str]
    labels: Mapping[str, Pair]  # by group
    overlapping: Sequence[Sequence[str]]  # by side, the labels whose cases are in others too
    unlike: Sequence[bool]  # by side

    @classmethod
    def of(cls, counts: Counts) -> Self | None:
        """None unless the counts were grouped by two columns. Their kinds are guessed."""
        reading = counts.reading
        columns = list(reading.group)
        known = [set(reading.values.get(column, ())) for column in columns]
        if reading.layout == "group-columns":
            columns.append("column")
            known.append(set(map(as_label, reading.count)))
        if len(columns) != len(SIDES) or not (labels := _split(counts.groups, known)):
            return None
        values = [_values(labels.values(), side) for side in SIDES]
        apart = set(counts.apart)
        added = [pair for name, pair in labels.items() if name not in apart]
        overlapping = []
        for side in SIDES:
            parts = _values(added, side)
            summed = {label for label in parts if not is_total(label)} or set(parts)
            overlapping.append([label for label in values[side] if label not in summed])
        unlike = [holds_unlike_things(columns[side], values[side]) for side in SIDES]
        return cls(columns, labels, overlapping, unlike)

    def plain(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def restored(cls, plain: Mapping[str, Any], counts: Counts) -> Self:
        """With the groups that have come since, except those that are kept out of the total."""
        saved: dict[str, Pair] = {name: (a, b) for name, (a, b) in plain["labels"].items()}
        known = [set(_values(saved.values(), side)) for side in SIDES]
        settled = {*saved, *counts.apart}
        every = saved | _split([name for name in counts.groups if name not in settled], known)
        labels = {name: every[name] for name in counts.groups if name in every}
        return replace(cls(**plain), labels=labels)

    def values(self, side: int) -> list[str]:
        return _values(self.labels.values(), side)

    def repeated(self) -> list[str]:
        """The groups that the grand total would count twice."""
        return [name for name in self.labels if any(self._overlaps(name, side) for side in SIDES)]

    def margins(self, groups: Sequence[str]) -> list[Subtotal]:
        found = []
        for side in SIDES:
            rows = defaultdict(list)
            for row, name in enumerate(groups):
                if name in self.labels and not self._overlaps(name, 1 - side):
                    rows[self.labels[name][side]].append(row)
            found += [Subtotal(side, label, tuple(own)) for label, own in rows.items()]
        return found

    def mixed_columns(self) -> list[str]:
        """Those of which the grand total would add unlike things."""
        return [
            self.columns[side]
            for side in SIDES
            if self.unlike[side] and len({*self.values(side)} - {*self.overlapping[side]}) > 1
        ]

    def unlike_things(self) -> int:
        sizes = [len(self.values(side)) for side in SIDES if self.unlike[side]]
        return math.prod(sizes)

    def place_side(self, coordinates: Mapping[str, tuple[float, float]]) -> int | None:
        """The column that says where a group is. None if no place has several groups."""
        located = [name for name in self.labels if name in coordinates]
        if not located:
            return None
        points = pd.DataFrame([coordinates[name] for name in located])
        labels = np.array([self.labels[name] for name in located], dtype=object)

        def scatter(side: int) -> float:
            centres = points.groupby(labels[:, side]).transform("mean")
            return round(float(((points - centres) ** 2).to_numpy().sum()), 9)

        side = min(SIDES, key=lambda side: (self.unlike[side], scatter(side)))
        repeats = len(set(labels[:, side])) < len(located)
        return side if repeats or self.unlike[1 - side] else None

    def notes(self, groups: Sequence[str]) -> Iterator[str]:
        if mixed := list(map(quoted, self.mixed_columns())):
            yield (
                "There is no grand total, since it would add up unlike things: the values of "
                f"{listed(mixed)}."
            )
        if left := [quoted(label) for side in SIDES for label in self.overlapping[side]]:
            yield f"Not added to the rest of their column, which they overlap: {listed(left)}."
        if loose := [quoted(name) for name in groups if name not in self.labels]:
            yield f"In no subtotal, as they came later or have ambiguous names: {listed(loose)}."

    def _overlaps(self, group: str, side: int) -> bool:
        return self.labels[group][side] in self.overlapping[side]


def _values(pairs: Collection[Pair], side: int) -> list[str]:
    return list(dict.fromkeys(pair[side] for pair in pairs))


def _split(names: Sequence[str], known: Sequence[set[str]]) -> dict[str, Pair]:
    """A label may hold the joiner itself. The labels that are `known` then say where a name
    divides, or else those of the names that divide in one way. A name in doubt is left out."""
    ways = {name: _divisions(name) for name in names}
    plain = [own[0] for own in ways.values() if len(own) == 1]
    seen = [set(_values(plain, side)) for side in SIDES]

    def evidence(pair: Pair) -> list[int]:
        return [sum(pair[side] in each[side] for side in SIDES) for each in (known, seen)]

    found = {}
    for name, own in ways.items():
        strongest = max(map(evidence, own), default=None)
        if len(best := [pair for pair in own if evidence(pair) == strongest]) == 1:
            found[name] = best[0]
    return found


def _divisions(name: str) -> list[Pair]:
    parts = name.split(_JOINER)
    return [(_JOINER.join(parts[:at]), _JOINER.join(parts[at:])) for at in range(1, len(parts))]
