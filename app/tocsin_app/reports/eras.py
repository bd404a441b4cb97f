"""The abnormal eras of a result, as one list for its charts and its pages."""

from dataclasses import dataclass, replace
from datetime import date

import tocsin


@dataclass(frozen=True, order=True)
class Era:
    start: date
    end: date
    high: bool


def eras_of(result: tocsin.Result) -> list[Era]:
    """Of every fit. Refits find the same era with slightly other ends, so overlaps are joined."""
    joined: list[Era] = []
    for high in (True, False):
        found = {days for fit in result.baselines for days in (fit.outbreaks if high else fit.dips)}
        for start, end in sorted(found):
            if joined and joined[-1].high == high and (start - joined[-1].end).days <= 1:
                joined[-1] = replace(joined[-1], end=max(end, joined[-1].end))
            else:
                joined.append(Era(start, end, high))
    return sorted(joined)
