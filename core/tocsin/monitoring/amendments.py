"""Changes to a saved monitor that hold from a date on, so that its past stays as it was."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

from tocsin.monitoring.settings import Settings

THRESHOLD_SETTINGS = ("arl0", "rise")


@dataclass(frozen=True)
class Amendment:
    since: date
    series: str | None  # None is every series
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Amendments:
    entries: tuple[Amendment, ...] = ()  # oldest first
    # Before it, a release that knew no batches and parted no episode at a lull ran the monitor.
    # Its chain ladder had one memory.
    judged_from: date | None = None

    @classmethod
    def of_method(cls, method: Mapping[str, Any]) -> Self:
        entries = tuple(
            Amendment(date.fromisoformat(each["since"]), each["series"], each["changes"])
            for each in method.get("amendments", ())
        )
        day = method.get("judged_from", date.max.isoformat())
        return cls(entries, date.fromisoformat(day) if day else None)

    def of_series(self, name: str | None, *, common_rules: bool = True) -> Self:
        """Those that apply to it. A rule for every group is no rule for their sum."""
        entries = []
        for each in self.entries:
            if each.series is None and not common_rules:
                rest = {key: value for key, value in each.changes.items() if key != "alert_at"}
                entries.append(replace(each, changes=rest))
            elif each.series in (None, name):
                entries.append(each)
        return replace(self, entries=tuple(entries))

    def in_force(self, settings: Settings, sharing: float = 1.0) -> Settings:
        """But for rules, whose past values count too. A false-alarm rate that is set for the
        whole monitor is shared among `sharing` series."""
        changes: dict[str, Any] = {}
        for each in self.entries:
            changes |= {key: value for key, value in each.changes.items() if key != "alert_at"}
            if each.series is None and "arl0" in each.changes:
                changes["arl0"] *= sharing
        return settings.model_copy(update=changes)

    @property
    def rules(self) -> list[tuple[date, int | None]]:
        return [(e.since, e.changes["alert_at"]) for e in self.entries if "alert_at" in e.changes]

    @property
    def new_thresholds(self) -> list[date]:
        return [each.since for each in self.entries if {*THRESHOLD_SETTINGS} & {*each.changes}]
