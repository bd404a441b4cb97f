"""A note is text. Some also know how much they matter, and which settings would mend them."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple, Self


class Rank(IntEnum):
    WARNING = 0  # the result may mislead
    GUESS = 1  # something was decided for the user; plain text counts as this
    ROUTINE = 2  # how the method works


class Remedy(NamedTuple):
    label: str
    settings: Mapping[str, object]


class Note(str):
    rank: Rank
    remedy: Remedy | None

    def __new__(cls, text: str, rank: Rank = Rank.GUESS, remedy: Remedy | None = None) -> Self:
        note = super().__new__(cls, text)
        note.rank, note.remedy = rank, remedy
        return note


def warning(text: str, label: str = "", **settings: object) -> Note:
    return Note(text, Rank.WARNING, Remedy(label, settings) if settings else None)


def routine(text: str) -> Note:
    return Note(text, Rank.ROUTINE)


def rank_of(note: str) -> Rank:
    return note.rank if isinstance(note, Note) else Rank.GUESS


def ranked(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(notes, key=rank_of))
