"""The abnormal eras of a result, as one list for its charts and its pages."""

from dataclasses import dataclass, replace
from datetime import date

from tocsin.baseline.model import Baseline
from tocsin.monitoring.result import Result, lender_of


@dataclass(frozen=True, order=True)
class Era:
    start: date
    end: date
    high: bool
    found_in: str = ""  # the whole, in words, if it was not found in this series' own counts


def eras_in(result: Result, baseline: Baseline) -> list[Era]:
    """Of one of its fits."""
    lender = lender_of(result)
    return sorted(
        Era(*days, high, lender.name if lender and lender.lent(baseline, days) else "")
        for high, ranges in ((True, baseline.outbreaks), (False, baseline.dips))
        for days in ranges
    )


def eras_of(result: Result) -> list[Era]:
    """Of every fit. Refits find the same era with slightly other ends, so overlaps are joined."""
    found = {era for baseline in result.baselines for era in eras_in(result, baseline)}
    joined: list[Era] = []
    for era in sorted(found, key=lambda era: (_kind(era), era)):
        if joined and _kind(joined[-1]) == _kind(era) and (era.start - joined[-1].end).days <= 1:
            joined[-1] = replace(joined[-1], end=max(era.end, joined[-1].end))
        else:
            joined.append(era)
    return sorted(joined)


def own_eras(result: Result) -> list[Era]:
    return [era for era in eras_of(result) if not era.found_in]


def _kind(era: Era) -> tuple[bool, str]:
    return era.high, era.found_in
