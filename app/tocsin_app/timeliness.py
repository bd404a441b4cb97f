"""When a feed, and each of its groups, is late. Only this makes a verdict depend on today."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from statistics import median_high
from typing import Any, Self

from tocsin import Frequency
from tocsin.status.overdue import overdue
from tocsin.system import AnyResult, LastCount, system_of
from tocsin.wording import listed, quoted


@dataclass(frozen=True)
class Timeliness:
    frequency: Frequency
    last: LastCount
    sooner: Mapping[str, LastCount] = field(default_factory=dict)  # groups that are late first

    @classmethod
    def of(cls, result: AnyResult) -> Self:
        """A feed of groups is late once most of those that were up to date are."""
        groups = system_of(result).last_counts
        as_of = max(each.as_of for each in groups.values())
        days = median_high(each.late_after for each in groups.values() if each.as_of == as_of)
        sooner = {
            name: each
            for name, each in groups.items()
            if (each.as_of - as_of).days + each.late_after < days
        }
        return cls(result.frequency, LastCount(as_of, days), sooner)

    @classmethod
    def restored(cls, values: Mapping[str, Any]) -> Self:
        """From a saved monitor's summary."""
        days, own_days = values["late_after"], values.get("own_late_after", {})
        sooner = {
            name: LastCount(date.fromisoformat(day), own_days.get(name, days))
            for name, day in values.get("behind", {}).items()
        }
        last = LastCount(date.fromisoformat(values["as_of"]), days)
        return cls(Frequency(values["frequency"]), last, sooner)

    def plain(self) -> dict[str, Any]:
        return {
            "frequency": str(self.frequency),
            "as_of": str(self.last.as_of),
            "late_after": self.last.late_after,
            "behind": {name: str(each.as_of) for name, each in self.sooner.items()},
            "own_late_after": {name: each.late_after for name, each in self.sooner.items()},
        }

    def late(self) -> str:
        """A sentence if the whole feed is late; otherwise ""."""
        return overdue(self.last.as_of, self.frequency, self.last.late_after)

    def stopped(self) -> dict[str, date]:
        """The late groups' last dates. If the whole feed is late, those that stopped earlier."""
        today = self.frequency.last_day(self.last.as_of) if self.late() else None
        is_late = cache(
            lambda last: bool(overdue(last.as_of, self.frequency, last.late_after, today))
        )
        return {name: last.as_of for name, last in self.sooner.items() if is_late(last)}

    def in_words(self) -> str:
        """All that is late, or ""."""
        sentences = [self.late()]
        if names := list(map(quoted, self.stopped())):
            sentences.append(f"The counts of {listed(names, 5)} have stopped.")
        return " ".join(filter(None, sentences))
