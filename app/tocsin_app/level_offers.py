"""A step that may be accepted as a new level, and what accepting it would do."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from tocsin.status.sentences import offer_of_level
from tocsin.system import System
from tocsin.wording import listed, long_date, quoted

_NAMED = 3


@dataclass(frozen=True)
class LevelOffer:
    series: str
    since: date
    caution: str  # of what it does to other series; "" if there are none

    @classmethod
    def of(cls, system: System, series: str, since: date) -> Self:
        return cls(series, since, _caution(system) if system.grouped else "")

    @classmethod
    def restored(cls, values: Mapping[str, Any]) -> Self:
        return cls(values["series"], date.fromisoformat(values["since"]), values["caution"])

    def plain(self) -> dict[str, Any]:
        return {"series": self.series, "since": str(self.since), "caution": self.caution}

    @property
    def action(self) -> str:
        return f"Accept a new level from {long_date(self.since)}"

    @property
    def advice(self) -> str:
        return offer_of_level(self.since)

    def __str__(self) -> str:
        return f"{self.advice} {self.caution}".strip()


def offers_of(system: System) -> list[LevelOffer]:
    return [LevelOffer.of(system, name, since) for name, since in system.levels_offered.items()]


def _caution(system: System) -> str:
    """Accepting one series' step must not quietly clear another's outbreak."""
    unsteady = [
        quoted(name)
        for name, status in system.statuses.items()
        if status.state == "alarm" and status.new_level_from is None
    ]
    if not unsteady:
        return "A new level applies to every series."
    return (
        "A new level applies to every series, so it could also end the alarm in "
        f"{listed(unsteady, _NAMED)}, where no steady level has been seen."
    )
