"""One series or many, seen alike: what reports and saved monitors need of an analysis.

Nothing here rebuilds a region's result, which is too slow for thousands of them.
"""

from collections.abc import Mapping
from datetime import date

from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result, workings
from tocsin.monitoring.scope import Scope
from tocsin.monitoring.stage import Stage
from tocsin.regions.result import Regions, system_workings

Subject = Result | Regions
ONLY_SERIES = ""  # the name of a series that is not one of many


def whole_scope(subject: Subject) -> Scope:
    """Of the one series, or of the total. All series share its periods."""
    if isinstance(subject, Result):
        return workings(subject).scope
    return system_workings(subject).plan.whole


def stages_by_series(subject: Subject) -> Mapping[str, tuple[Stage, ...]]:
    if isinstance(subject, Result):
        return {ONLY_SERIES: workings(subject).stages}
    return {name: each.stages for name, each in system_workings(subject).outcomes.items()}


def episodes_by_series(subject: Subject) -> Mapping[str, tuple[Episode, ...]]:
    return {ONLY_SERIES: subject.episodes} if isinstance(subject, Result) else subject.episodes


def as_of(subject: Subject) -> date:
    return subject.status.as_of if isinstance(subject, Result) else subject.as_of


def group_options(regions: Regions) -> dict[str, object]:
    """The arguments of `monitor_groups` that change its numbers."""
    return system_workings(regions).plan.options.model_dump()
