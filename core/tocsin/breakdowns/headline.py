"""The sentence that says what carries an excess."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tocsin.breakdowns.shares import LEAST_JOINT_GAIN, Shares
from tocsin.breakdowns.splits import UNNAMED_COLUMN
from tocsin.counts.margins import OTHER
from tocsin.reading import vocabulary as words
from tocsin.wording import listed, quoted

NO_COLUMNS = "This series has no parts to break the excess down by"

_MOST_NAMED, _MOST_COLUMNS = 3, 2  # in the sentence
_UNEVEN = 0.2  # of the excess lies elsewhere than usual, so it cannot be called spread as usual
_BAND = re.compile(r"(\d+) ?(?:(?:to|-|–) ?(\d+)|\+|and over)(?: ?(?:years|yrs|y))?")


def headline_of(columns: Sequence[Shares], unknown: Sequence[str], noun: str) -> str:
    """`unknown` are the columns with too little to go on."""
    if not columns:
        if unknown:
            return f"Too little is known of {listed(unknown)} to tell what carries the excess"
        return NO_COLUMNS
    carrying = sorted((each for each in columns if each.strength), key=lambda each: -each.strength)
    # A place's name and its code say the same.
    distinct = {tuple(np.sort(each.observed)): each for each in reversed(carrying)}
    carrying = [each for each in carrying if each in distinct.values()][:_MOST_COLUMNS]
    if carrying:
        first, *others = carrying
        sentence = "; ".join([_claim(first, noun), *(_claim(each, None) for each in others)])
        return sentence[0].upper() + sentence[1:]
    if uneven := [each for each in columns if each.gain.clip(0).sum() >= _UNEVEN]:
        return _unclear(uneven, noun)
    names = listed([quoted(each.column) for each in columns])
    return f"The excess is spread much as usual by {names}"


def share_in_words(share: float) -> str:
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def _unclear(uneven: list[Shares], noun: str) -> str:
    """Names the value that came nearest to a claim, unless many are each a little high."""
    high = [(each, at) for each in uneven for at in np.flatnonzero(each.gain >= LEAST_JOINT_GAIN)]
    if not high:
        names = listed([quoted(each.column) for each in uneven])
        return f"No concentration is clear, though the excess is uneven by {names}"
    shares, at = min(high, key=lambda pair: pair[0].chances[pair[1]])
    lead = replace(shares, concentrated=np.arange(len(shares.values)) == at)
    return f"No concentration is clear: {_claim(lead, noun)}, but that may be chance"


def _claim(shares: Shares, noun: str | None) -> str:
    """Without a noun it follows another claim, and is shorter."""
    who, plural = _subject(shares)
    part, usual = (each[shares.concentrated].sum() for each in (shares.of_excess, shares.usual))
    if part >= 0.995:
        amount = "all of the excess" if noun else "all of it"
    else:
        amount = share_in_words(part) + " of the excess" * bool(noun)
    against = share_in_words(usual) if usual else "none"
    against += f" of usual {noun}" * bool(noun)
    return f"{who} {'carry' if plural else 'carries'} {amount}, against {against}"


def _subject(shares: Shares) -> tuple[str, bool]:
    """The concentrated values in words, and whether those are plural."""
    rows = np.flatnonzero(shares.concentrated)
    if shares.is_age and (ages := _age_ranges([shares.values[at] for at in rows])):
        return f"ages {listed(ages)}", True
    values = [shares.values[at] for at in rows[np.argsort(-shares.excess[rows], kind="stable")]]
    if values == [OTHER]:
        return f"rare or new values of {quoted(shares.column)}", True
    named = listed(list(map(quoted, values)), _MOST_NAMED)
    # "F" or "3" means little without its column.
    bare = any(len(value) < 3 or not value[0].isalpha() for value in values)
    speaks = shares.column in words.PLACE or shares.column in words.SEX
    if not bare and (speaks or shares.column == UNNAMED_COLUMN):
        return named, len(values) > 1
    return f"{named} in {quoted(shares.column)}", len(values) > 1


def _age_ranges(bands: list[str]) -> list[str]:
    """With neighbours joined; none unless all are plainly bands of years."""
    found = [_BAND.fullmatch(band) for band in bands]
    if not all(found):
        return []
    ranges: list[tuple[int, float]] = []
    for low, high in sorted((int(m[1]), float(m[2] or "inf")) for m in found if m):
        joins = bool(ranges) and ranges[-1][1] + 1 == low
        ranges.append((ranges.pop()[0] if joins else low, high))
    return [f"{low} and over" if high == np.inf else f"{low} to {high:.0f}" for low, high in ranges]
