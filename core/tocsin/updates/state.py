"""What must be kept of an analysis to carry it on, and what is on record from it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from tocsin.any_result import (
    ONLY_SERIES,
    AnyResult,
    episodes_by_series,
    fits_by_series,
    group_options,
)
from tocsin.counts import Counts
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.phases import phases_of, series_of
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import run_fits
from tocsin.monitoring.schedule import prepare_fits
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.regions.geography import Geography
from tocsin.regions.matrix import Matrix
from tocsin.regions.plan import GroupOptions, Plan
from tocsin.regions.result import Regions, system_workings
from tocsin.regions.run import run_plan
from tocsin.updates.fits import fit_of, fit_values

Fits = Mapping[str, Sequence[dict[str, Any]]]  # by series


def method_of(result: AnyResult) -> dict[str, Any]:
    """Plain values. The baseline stays where it is, and monitoring runs to the last count."""
    method: dict[str, Any] = {"settings": result.settings.model_dump(mode="json") | {"until": None}}
    method["judged_from"] = None
    if isinstance(result, Regions):
        method |= {
            "groups": group_options(result),
            "coordinates": dict(result.geography.coordinates),
            "outlines": dict(result.geography.outlines),
        }
        if matrix := system_workings(result).plan.matrix:
            method["matrix"] = matrix.plain()
    return method


def fits_of(result: AnyResult) -> Fits:
    fits = dict(fits_by_series(result))
    if isinstance(result, Regions):  # thin series borrow its season, which must stay as it is
        fits |= {name: each.fits for name, each in system_workings(result).unlisted.items()}
    return {name: list(map(fit_values, own)) for name, own in fits.items()}


def resume(
    counts: Counts, method: Mapping[str, Any], stored: Fits, progress: Progress
) -> AnyResult:
    """Only new series, and refits that have fallen due, are fitted."""
    kept = {name: tuple(fit_of(each, counts.frequency) for each in stored[name]) for name in stored}
    if "groups" in method:
        return run_plan(plan_of(counts, method, kept), list(counts.notes), progress)
    amendments = Amendments.of_method(method)
    settings = amendments.in_force(Settings.of(**method["settings"]))
    phases = phases_of(series_of(counts, settings), settings, amendments)
    fits, notes = prepare_fits(phases, progress, kept[ONLY_SERIES])
    return run_fits(phases, fits, [*counts.notes, *notes])


def plan_of(
    counts: Counts, method: Mapping[str, Any], kept: Mapping[str, tuple[CalibratedFit, ...]]
) -> Plan:
    places = {name: (north, east) for name, (north, east) in method["coordinates"].items()}
    return Plan(
        counts,
        Settings.of(**method["settings"]),
        GroupOptions.of(**method["groups"]),
        Geography(places, method["outlines"]),
        kept,
        Matrix.restored(method["matrix"], counts) if "matrix" in method else None,
        Amendments.of_method(method),
    )


def episodes_of(result: AnyResult) -> Iterator[tuple[str, Episode]]:
    """Without those of neighbourhoods that only echo another."""
    local = set(result.neighbourhoods.values()) if isinstance(result, Regions) else set()
    clusters = result.clusters if isinstance(result, Regions) else ()
    for name, episodes in episodes_by_series(result).items():
        for episode in episodes:
            if name not in local or any(
                each.name == name and episode.first_alarm <= each.date <= episode.last_alarm
                for each in clusters
            ):
                yield name, episode


def alarms_of(result: AnyResult) -> Iterator[tuple[str, date, float]]:
    """Each alarm of a lead chart, with the count expected."""
    if isinstance(result, Result):
        alarmed = result.periods[result.lead.alarms]
        for day, expected in zip(alarmed["date"].dt.date, alarmed["expected"], strict=True):
            yield ONLY_SERIES, day, expected
        return
    for name, outcome in system_workings(result).outcomes.items():
        for period in np.flatnonzero(outcome.alarms).tolist():
            yield name, result.dates[period].date(), float(outcome.expected[period])
