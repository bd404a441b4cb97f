"""Cells as numbers, with the decimal mark settled from the whole column."""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Floats
from tocsin.errors import InputError
from tocsin.reading.journal import Journal
from tocsin.reading.vocabulary import folded
from tocsin.wording import quoted

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
# Eurostat's letters, such as p for provisional, and the marks of footnotes.
FLAG = re.compile(r"(?<=\d)( [bdeprsu]{1,3}| ?[(\[][a-zA-Z]{1,3}[)\]]| ?[*†‡]+|[pPᵖʳ]| [PRE])$")
# Words and ranges stand for a withheld count only among counts. Elsewhere they are labels.
WITHHELD_COUNT = re.compile(
    r"\d ?(-|–|to|a|bis) ?[1-4]?\d|(less|fewer) than \d+|(under|menos de|moins de|unter) \d+"
    r"|.{0,20}(insufficient|suppress|confidential|unreliable|censored|sigil|geheim|no data|sem dad"
    r"|sin dato|not (shown|published|collected)|unavailable).{0,20}"
)
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９−", "0123456789-")
_DASHES = {"-", "–", "—", "−"}
_WITHHELD = re.compile(
    r"\*+|\.+|[<≤]=? ?\d+|[:?x/s]|: [a-z]{1,2}"
    r"|\[\w\]|#?n[/.]?[adv]\.?|nan|null|none|missing|unknown|--+"
    r"|k\.? ?a\.?|(data )?suppressed|withheld|not (applicable|available|reported)|s/?[di]|ignorado"
)


class Kind(IntEnum):
    NUMBER, BLANK, DASH, WITHHELD, TEXT = range(5)


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats  # NaN where a cell is no number
    kinds: NDArray[np.int8]


def looks_like_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_tidied(cell)))


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.BLANK
    if cell in _DASHES:
        return Kind.DASH
    if not cell[0].isdigit() and _WITHHELD.fullmatch(folded(cell[:30])):
        return Kind.WITHHELD
    return Kind.NUMBER if looks_like_number(cell) else Kind.TEXT


def parse_numbers(
    cells: list[str], name: str, given: str | None, suggested: str | None, journal: Journal
) -> Numbers:
    """`name` says where they are. `given` is the user's decimal mark, `suggested` the file's."""
    kinds = np.array(list(map(kind_of, cells)), dtype=np.int8)
    places = np.flatnonzero(kinds == Kind.NUMBER)
    texts = [_tidied(cells[place]) for place in places.tolist()]
    question = f"decimal mark in {name}"
    decimal = (
        given or journal.earlier.get(question) or _decimal_mark(texts, name, suggested, journal)
    )
    if not all(map(str.isdigit, texts)):
        journal.settle(question, decimal)
    thousands = re.escape(_other(decimal))
    whole = rf"(\d*|[1-9]\d{{0,2}}({thousands}\d\d)*({thousands}\d{{3}})+)"
    valid = re.compile(rf"[-+]?{whole}({re.escape(decimal)}\d*)?([eE][-+]?\d+)?")
    values = np.full(len(cells), np.nan)
    values[places] = [
        float(text.replace(_other(decimal), "").replace(",", "."))
        if valid.fullmatch(text)
        else np.nan
        for text in texts
    ]
    kinds[(kinds == Kind.NUMBER) & ~np.isfinite(values)] = Kind.TEXT
    return Numbers(np.where(kinds == Kind.NUMBER, values, np.nan), kinds)


def _tidied(cell: str) -> str:
    if not cell.isascii():
        cell = cell.translate(_PLAIN_SIGNS)
    return cell if cell.isdigit() else _SPACED.sub("", FLAG.sub("", cell))


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _decimal_mark(texts: list[str], name: str, suggested: str | None, journal: Journal) -> str:
    votes, unclear = {".": 0, ",": 0}, []
    for text in texts:
        if (last := max(text.rfind("."), text.rfind(","))) < 0:
            continue
        if text.count(mark := text[last]) > 1:
            votes[_other(mark)] += 1
        elif re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
            unclear.append(text)
        else:
            votes[mark] += 1
    if any(votes.values()) or not unclear:
        return max(votes, key=lambda mark: votes[mark])

    example, mark = unclear[0], unclear[0][-4]
    as_thousands = [abs(int(re.sub("[.,]", "", text))) for text in unclear]
    plain = [abs(int(text)) for text in texts if re.fullmatch(r"[-+]?\d{1,12}", text)]
    # As thousands, the marked numbers would carry on from the unmarked ones.
    carries_on = bool(plain) and max(plain) < 1000 and min(as_thousands) <= 5 * max(plain)
    if mark == suggested and not carries_on:
        return mark
    all_round = len(unclear) > 2 and not any(value % 1000 for value in as_thousands)
    if mark == suggested or all_round or (plain and not carries_on and suggested is None):
        raise InputError(
            f"In {name}, {quoted(example)} may have a decimal mark or a thousands mark. "
            f"Set the decimal mark: “{_other(mark)}” if it means {as_thousands[0]}."
        )
    journal.note(f"In {name}, {quoted(example)} was read as {as_thousands[0]}.")
    return _other(mark)
