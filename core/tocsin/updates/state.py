"""What must be kept of an analysis to carry it on."""

from collections.abc import Mapping, Sequence
from typing import Any

from tocsin.counts import Counts
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.phases import phases_of, series_of
from tocsin.monitoring.run import run_fits
from tocsin.monitoring.schedule import prepare_fits
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.regions.geography import Geography
from tocsin.regions.matrix import Matrix
from tocsin.regions.plan import GroupOptions, Plan
from tocsin.regions.run import run_plan
from tocsin.system import ONLY_SERIES, AnyResult, system_of
from tocsin.updates.fits import fit_of, fit_values

Fits = Mapping[str, Sequence[dict[str, Any]]]  # by series


def method_of(result: AnyResult) -> dict[str, Any]:
    """Plain values. The baseline stays where it is, and monitoring runs to the last count."""
    settings = result.settings.model_dump(mode="json") | {"until": None}
    return {"settings": settings, "judged_from": None} | system_of(result).grouping_to_keep


def fits_of(result: AnyResult) -> Fits:
    fits = system_of(result).fits_to_keep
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
