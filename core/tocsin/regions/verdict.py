"""The verdict on a whole system. Of hundreds of quiet series, a few are always high or low."""

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from scipy import special

from tocsin.regions.pipeline.running import Outcome
from tocsin.regions.plan import Plan
from tocsin.status.assessment import URGENCY, Assessment
from tocsin.status.check import OF_THE_FEED, Check
from tocsin.status.status import Status
from tocsin.wording import listed, quoted

if TYPE_CHECKING:
    from tocsin.regions.result import Regions

_FEW_SERIES = 10  # with no more than these, each one counts
_BY_CHANCE: Mapping[Assessment, float] = {"elevated": 0.03, "too-low": 0.005}  # of quiet series
_SELDOM = 0.02  # of the days, that a quiet system may lose its tick to each test below
_MOST_BLIND = 0.1  # of the series
_NAMED = 5  # series in the detail of a check


def standing_out(regions: "Regions") -> list[str]:
    """The series that count against the whole, whether monitored or not."""
    return list(regions._standing_out)


def counting_against(
    plan: Plan, outcomes: Mapping[str, Outcome], skipped: Mapping[str, str]
) -> dict[str, Assessment]:
    """Each with its assessment. Of a series that is not monitored, nobody can tell."""
    found: dict[str, Assessment] = {
        name: each.status.assessment
        for name, each in outcomes.items()
        if each.status.assessment != "usual"
    }
    found |= dict.fromkeys(skipped, "cannot-tell")
    size = len(outcomes) + len(skipped)
    if size <= _FEW_SERIES or plan.unlike:
        return found
    kinds = list(found.values())
    too_many = {
        kind
        for kind, chance in _BY_CHANCE.items()
        if kind in kinds and special.bdtrc(kinds.count(kind) - 1, size, chance) < _SELDOM
    }
    if kinds.count("cannot-tell") > _MOST_BLIND * size:
        too_many.add("cannot-tell")
    bar = -float(special.ndtri(_SELDOM / size))
    return {
        name: kind
        for name, kind in found.items()
        if kind in too_many
        or plan.members[name][0] == "total"
        or (name in outcomes and _is_no_accident(outcomes[name], bar))
    }


def verdict_of(against: Mapping[str, Assessment]) -> Assessment:
    return min(against.values(), key=URGENCY.index, default="usual")


def checks_of(
    statuses: Mapping[str, Status], skipped: Mapping[str, str], counting: Collection[str]
) -> Iterator[Check]:
    """Of the whole. One fails if it does for a series that is `counting` against it."""
    for same in zip(*(each.checks for each in statuses.values()), strict=True):
        name = same[0].name
        failed = {
            series: check.detail
            for series, check in zip(statuses, same, strict=True)
            if not check.passed
        }
        telling = {series: why for series, why in failed.items() if series in counting}
        if name == "history":
            telling |= {series: why for series, why in skipped.items() if series in counting}
        if not telling:
            passing = f"{len(same) - len(failed):,} of {len(same):,}"
            yield Check(name, True, f"It holds for {passing} series.")
            continue
        first, *others = telling
        detail = f"{quoted(first)}: {telling[first]}"
        if others:
            detail += f" It also fails for {listed(list(map(quoted, others)), _NAMED)}."
        yield Check(name, False, detail)


def _is_no_accident(outcome: Outcome, bar: float) -> bool:
    status = outcome.status
    if any(not check.passed and check.name in OF_THE_FEED for check in status.checks):
        return True
    if status.state != "quiet" or status.severity == "major":
        return True
    if status.season and status.season.is_high:
        return True
    return status.assessment in _BY_CHANCE and abs(outcome.comparison.z) > bar
