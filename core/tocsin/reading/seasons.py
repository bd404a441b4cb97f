"""A season such as 2022-23 spans two years. Its weeks or months must say which is theirs."""

import re

import numpy as np

from tocsin.errors import InputError
from tocsin.reading.date_spellings import is_year, part_of_year
from tocsin.reading.journal import Journal
from tocsin.reading.table import Coded, joined
from tocsin.wording import quoted


def years_of(seasons: Coded, parts: Coded, weekly: bool, journal: Journal) -> Coded:
    """Unchanged, if they are plain years."""
    if not (spanning := [cell for cell in seasons.values if is_year(cell) and len(cell) > 4]):
        return seasons
    numbers = np.array([_number(cell) for cell in parts.values])[parts.codes]
    if (start := journal.earlier.get("start of the season")) is None:
        own = (numbers[seasons.test(season.__eq__) & (numbers > 0)] for season in spanning)
        fullest = max((list(dict.fromkeys(each.tolist())) for each in own), key=len)
        start = _start(fullest, 52 if weekly else 12, spanning[0])
    journal.settle("start of the season", start)
    journal.note(f"Seasons were taken to start with {'week' if weekly else 'month'} {start}.")
    return joined(
        [seasons, parts],
        lambda season, part: (
            str(int(season[:4]) + (_number(part) < start)) if season in spanning else season
        ),
    )


def _number(cell: str) -> int:
    found = re.match(r"W?(\d\d?)(?!\d)", part_of_year(cell) or cell)
    return int(found[1]) if found else 0


def _start(order: list[int], last: int, season: str) -> int:
    """From the order of the file's rows; or if they are sorted, from the summer that it skips."""
    steps = np.diff(order)
    if (steps < 0).sum() > (steps > 0).sum():
        order, steps = order[::-1], -steps[::-1]
    middle = last // 2 + 1
    if (steps < 0).sum() == 1 and order[0] > order[-1]:
        return order[0] if order[-1] >= middle else min(order[0], middle)
    ordered = sorted(order)
    if not order or ordered[0] >= middle or ordered[-1] < middle:
        return middle
    if (gaps := np.diff(ordered)).max() > last // 10:
        return ordered[int(gaps.argmax()) + 1]
    raise InputError(
        f"The rows do not show where the season {quoted(season)} starts. Put them in the order of "
        "time, or add a column with each row's year."
    )
