"""All that makes a monitor what it is now, apart from its record."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Self

from tocsin import Counts, Reading, ReadOptions
from tocsin.progress import Progress
from tocsin.system import AnyResult
from tocsin.updates.feed import Feed
from tocsin.updates.state import Fits, resume
from tocsin_app.monitors import contents


@dataclass(frozen=True, eq=False)
class State:
    feed: Feed
    method: dict[str, Any]
    fits: Fits
    simulated: bool
    provisional: int = 0  # of the last periods

    @classmethod
    def unpack(
        cls, definition: Mapping[str, Any], stored: Mapping[Any, Any], frequency: str
    ) -> Self:
        received, options = stored["received"], ReadOptions.of(**definition["reading"])
        reading = Reading(layout=options.layout, reported=options.reported, group=options.group)
        counts = contents.unpack_counts(stored["counts"], frequency)
        feed = Feed(
            replace(counts, reading=reading),
            contents.unpack_counts(received, frequency) if received else None,
            options,
            definition.get("settled", {}),
            definition.get("joined", {}),
            contents.unpack_revisions(stored["counts"], counts),
        )
        fits = contents.unpack_fits(stored["fits"])
        provisional = definition.get("provisional", 0)
        # Formats 1 and 2 took no count for a batch, and their past must stay as it is.
        method = {"judged_from": str(day_after(counts))} | definition["method"]
        return cls(feed, method, fits, definition["simulated"], provisional)

    def definition(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "reading": self.feed.options.model_dump(mode="json", exclude_defaults=True),
            "settled": dict(self.feed.settled),
            "joined": dict(self.feed.joined),
            "simulated": self.simulated,
            "provisional": self.provisional,
        }

    def packed(self) -> dict[str, bytes | None]:
        received = self.feed.received
        return {
            "counts": contents.pack_counts(self.feed.counts, self.feed.revisions),
            "fits": contents.pack_fits(self.fits),
            "received": contents.pack_counts(received) if received else None,
        }

    def resume(self, progress: Progress) -> AnyResult:
        return resume(self.feed.timed, self.method, self.fits, progress)


def day_after(counts: Counts) -> date:
    return counts.frequency.last_day(counts.end) + timedelta(1)
