"""Rows and columns that add up others, or hold them, and must not be counted twice."""

from dataclasses import replace
from typing import Any

import numpy as np

from tocsin.arrays import Flags, Ints
from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading import limits
from tocsin.reading import vocabulary as words
from tocsin.reading.journal import Journal
from tocsin.reading.records import TIME_OF_DAY, Records
from tocsin.reading.sums import Sums, overlap_among, totals_among
from tocsin.reading.table import Coded, key_of
from tocsin.wording import listed, quoted

# What is settled, as plain values: "only" or "drop" with a column and labels; or "rows", with
# several columns and the rows of their labels to drop.
Step = list[Any]

_MOST_NESTED = 6  # columns


def without_totals(records: Records, journal: Journal) -> Records:
    """Groups lose their totals. A column that is summed over keeps only its total, if complete."""
    if (settled := journal.earlier.get("totals")) is not None:
        for step in settled["steps"]:
            records = _apply(records, step, journal)
        for name, labels in _labels(records).items():
            new = [
                each
                for each in labels.distinct()
                if words.is_total(each) and each not in settled["kept"]
            ]
            records = _apply(records, ["drop", name, new], journal)
        return records

    steps: list[Step] = []

    def take(step: Step | None) -> bool:
        nonlocal records
        if step:
            steps.append(step)
            records = _apply(records, step, journal)
        return bool(step)

    for name in _labels(records):
        take(_totals_in(records, name, journal))
    while take(_nested(records)):
        pass
    for name in _labels(records):
        wholes, apart = _overlap_in(records, name, journal)
        if name in records.groups:
            records = replace(records, apart={**records.apart, name: apart})
        elif wholes:
            take(
                [
                    "only",
                    name,
                    [each for each in records.strata[name].distinct() if each not in apart],
                ]
            )
    kept = [
        each for own in _labels(records).values() for each in own.distinct() if words.is_total(each)
    ]
    journal.settle("totals", {"steps": steps, "kept": kept})
    return records


def parts_of_totals(records: Records, journal: Journal) -> dict[str, Records]:
    """For each column whose total alone is counted, the rows that it stands for.

    `records` are as they were before `without_totals`.
    """
    settled = journal.earlier.get("totals") or journal.reading.settled.get("totals") or {}
    steps, parts = settled.get("steps", []), {}
    for name in [name for kind, name, _ in steps if kind == "only" and name in records.strata]:
        parts[name] = records
        for kind, own, labels in steps:
            step = ["drop" if own == name else kind, own, labels]
            parts[name] = _apply(parts[name], step, Journal())
    return parts


def _labels(records: Records) -> dict[str, Coded]:
    return {
        name: own for name, own in (records.groups | records.strata).items() if name != TIME_OF_DAY
    }


def _apply(records: Records, step: Step, journal: Journal) -> Records:
    (kind, name, labels), columns = step, _labels(records)
    if not set(name if kind == "rows" else [name]) <= columns.keys():
        return records
    if kind == "rows":
        key, combinations = _combinations([columns[each] for each in name])
        rows = np.isin(key, [at for at, each in enumerate(combinations) if each in labels])
        labels = [" / ".join(dict.fromkeys(map(words.as_label, each))) for each in labels]
    else:
        rows = columns[name].test(set(labels).__contains__)
    if not rows.any():
        return records
    shown = listed(list(map(quoted, labels)), 6)
    if kind == "only":
        journal.note(f"In {quoted(name)}, {shown} alone was used, since that holds the others.")
        return records.take(rows)
    journal.note(f"Left out as totals of other rows or columns: {shown}.")
    return records.take(~rows)


def _sums(records: Records, names: list[str], label: Ints) -> Sums | None:
    period = records.periods()
    if len(names) < 2 or len(names) * (int(period.max()) + 1) > limits.SERIES_CELLS:
        return None
    return Sums.of(names, label, period, records.counts)


def _sums_by(records: Records, name: str) -> Sums | None:
    labels = _labels(records)[name]
    return _sums(records, labels.distinct(), np.searchsorted(labels.used(), labels.codes))


def _totals_in(records: Records, name: str, journal: Journal) -> Step | None:
    if (sums := _sums_by(records, name)) is None:
        return None
    found, has_grand = totals_among(sums)
    monitored = journal.earlier.get("groups", ())
    if not (
        totals := [
            sums.names[at] for at in found if words.as_label(sums.names[at]) not in monitored
        ]
    ):
        return None
    # One that lacks periods or cases is no substitute for its parts.
    complete = np.delete(sums.known, found, 0).any(axis=0) & ~np.delete(sums.hidden, found, 0).any(
        axis=0
    )
    whole = (
        has_grand
        and name in records.strata
        and sums.known[found[0], complete].all()
        and sums.counts[found[0]].sum()
        >= np.delete(sums.counts, found, 0)[:, sums.known[found[0]]].sum()
    )
    if whole and _spans(records, name, totals[0]):
        return ["only", name, totals[:1]]
    return ["drop", name, totals]


def _spans(records: Records, name: str, label: str) -> bool:
    """Whether its rows come with every group, and with every label that splits the counts."""
    columns = _labels(records)
    rows = columns[name].test(label.__eq__)
    others = [own for other, own in columns.items() if other != name]
    alone = key_of([columns[name]], records.periods())
    splits = len(np.unique(alone)) < len(alone)
    return not splits or all(len(own.take(rows).used()) == len(own.used()) for own in others)


def _combinations(columns: list[Coded]) -> tuple[Ints, list[list[str]]]:
    _, first, key = np.unique(key_of(columns), return_index=True, return_inverse=True)
    return key, [[column[row] for column in columns] for row in first.tolist()]


def _nested(records: Records) -> Step | None:
    """Rows that add up the others under one label, as a virus's row does its types."""
    columns = {name: own for name, own in _labels(records).items() if len(own.used()) > 1}
    if not 2 <= len(columns) <= _MOST_NESTED:
        return None
    key, combinations = _combinations(list(columns.values()))
    if len(combinations) > limits.GROUPS or not (
        sums := _sums(records, [""] * len(combinations), key)
    ):
        return None
    places, sizes = range(len(columns)), sums.sizes
    singly, all_but_one = [(at,) for at in places], [tuple(set(places) - {at}) for at in places]
    for shared in dict.fromkeys([*singly, *all_but_one]):
        families: dict[tuple[str, ...], list[int]] = {}
        for at, each in enumerate(combinations):
            families.setdefault(tuple(each[place] for place in shared), []).append(at)
        found = []
        for family in families.values():
            whole = max(family, key=lambda at: (sizes[at], _has_total(combinations[at], shared)))
            parts = np.setdiff1d(family, [whole])
            if len(parts) and abs(sizes[parts].sum() - sizes[whole]) <= 0.3 * sizes[whole]:
                named = _has_total(combinations[whole], shared)
                if sums.relation(whole, parts, named=named) == "sum":
                    found.append(combinations[whole])
        if found:
            return ["rows", list(columns), found]
    return None


def _has_total(labels: list[str], but: tuple[int, ...]) -> bool:
    return any(words.is_total(each) for at, each in enumerate(labels) if at not in but)


def _overlap_in(records: Records, name: str, journal: Journal) -> tuple[list[str], list[str]]:
    """The labels that hold others, and those that must not be added to the largest of them."""
    if (sums := _sums_by(records, name)) is None:
        return [], []
    wholes, held = ([sums.names[at] for at in each] for each in overlap_among(sums))
    if not wholes or not _spans(records, name, wholes[0]):
        if doubted := [quoted(each) for each in sums.names if words.is_total(each)]:
            text = f"{listed(doubted)} is named like a total, but is not the sum of the rest"
            journal.note(warning(f"{text}, so it was kept. If it repeats them, filter it out."))
        return [], []
    shown = listed(list(map(quoted, wholes)), 4)
    if len(wholes) > 1 and name in records.strata:
        raise InputError(
            f"The rows of {quoted(name)} overlap ({shown} hold others), so they cannot be added. "
            "Group by that column, or choose one with a filter."
        )
    if name in records.groups:
        journal.note(
            f"These groups overlap, since {shown} holds others. They are kept, and not added up."
        )
    return wholes, [each for each in sums.names if each != wholes[0]] if len(wholes) > 1 else held


def rows_apart(records: Records) -> Flags:
    apart = np.zeros(len(records.days), dtype=bool)
    for name, labels in records.apart.items():
        apart |= records.groups[name].test(set(labels).__contains__)
    return apart
