"""One series or many, seen alike: what reports and saved monitors need of an analysis.

Nothing here rebuilds a region's result, which is too slow for thousands of them.
"""

from collections.abc import Mapping
from datetime import date

from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.result import Result, workings
from tocsin.regions.result import Regions, system_workings

AnyResult = Result | Regions
ONLY_SERIES = ""  # the name of a series that is not one of many


def shared_phases(result: AnyResult) -> Phases:
    """Of the one series, or of the total. All series share its periods."""
    if isinstance(result, Result):
        return workings(result).phases
    return system_workings(result).plan.whole


def fits_by_series(result: AnyResult) -> Mapping[str, tuple[CalibratedFit, ...]]:
    if isinstance(result, Result):
        return {ONLY_SERIES: workings(result).fits}
    return {name: each.fits for name, each in system_workings(result).outcomes.items()}


def episodes_by_series(result: AnyResult) -> Mapping[str, tuple[Episode, ...]]:
    return {ONLY_SERIES: result.episodes} if isinstance(result, Result) else result.episodes


def as_of(result: AnyResult) -> date:
    return result.status.as_of if isinstance(result, Result) else result.as_of


def group_options(regions: Regions) -> dict[str, object]:
    """The arguments of `monitor_groups` that change its numbers."""
    return system_workings(regions).plan.options.model_dump()
