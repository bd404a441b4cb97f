"""Change a saved monitor's rules or sensitivity from its next period on."""

from collections.abc import Mapping
from typing import Any

from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.amendments import THRESHOLD_SETTINGS
from tocsin.monitoring.rules import series_named
from tocsin.monitoring.settings import Settings
from tocsin.system import ONLY_SERIES
from tocsin.updates.state import Fits, plan_of
from tocsin.wording import listed, quoted

_CHANGEABLE = ("alert_at", *THRESHOLD_SETTINGS, "late_after")


def amended(
    method: Mapping[str, Any],
    fits: Fits,
    counts: Counts,
    series: str | None,
    changes: Mapping[str, Any],
) -> tuple[dict[str, Any], Fits]:
    """`series` is None for them all. New thresholds are made when the monitor is next resumed."""
    if series is not None:
        plan = plan_of(counts, method, {}) if "groups" in method else None
        series = series_named(series, plan.listed if plan else ())
    checked = _checked(Settings.of(**method["settings"]), changes, series)
    since = counts.frequency.following(counts.end, 1)[0].date()
    entry = {"since": str(since), "series": series, "changes": checked}
    if {*THRESHOLD_SETTINGS} & {*checked}:
        # Thresholds that wait for the next period have judged no count, and are made again.
        start = Settings.of(**method["settings"]).baseline
        assert start is not None
        periods = int((counts.dates.date >= start[0]).sum())
        fits = {
            name: [fit for fit in own if fit["first"] < periods or series not in (None, name)]
            for name, own in fits.items()
        }
    return {**method, "amendments": [*method.get("amendments", ()), entry]}, fits


def _checked(settings: Settings, changes: Mapping[str, Any], series: str | None) -> dict[str, Any]:
    offer = listed(_CHANGEABLE)
    if not changes:
        raise InputError(f"Nothing was given to change. Give any of {offer}.")
    for name, value in changes.items():
        if name not in _CHANGEABLE:
            raise InputError(
                f"{quoted(name)} cannot be changed in a saved monitor. Only {offer} can."
            )
        if isinstance(value, Mapping) or (value is None and name in THRESHOLD_SETTINGS):
            raise InputError(f"The setting {name} cannot be {quoted(value)}. Give one number.")
    if "late_after" in changes and series not in (None, ONLY_SERIES):
        raise InputError("A feed is late as a whole. Set late_after without naming a series.")
    if "arl0" in changes and settings.lead in settings.h:
        raise InputError(
            f"This monitor has its own h for {settings.lead}, so arl0 would change nothing. "
            "Save another monitor."
        )
    return settings.changed(**changes).model_dump(include=set(changes))
