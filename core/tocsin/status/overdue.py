"""When a feed is late. A result never depends on today's date, so this is laid over it."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from tocsin.counts.periods import Frequency
from tocsin.status.check import Check
from tocsin.wording import counted, period_name

if TYPE_CHECKING:
    from tocsin.status.status import Status

# Friday's update holds Thursday's count, which is three days old by Sunday night.
_LATE_AFTER_DAYS = {Frequency.DAILY: 3, Frequency.WEEKLY: 14, Frequency.MONTHLY: 45}


def default_late_after(frequency: Frequency) -> int:
    return _LATE_AFTER_DAYS[frequency]


def overdue(as_of: date, frequency: Frequency, late_after: int, today: date | None = None) -> str:
    """A sentence if the last count is too old to say how things stand; otherwise ""."""
    age = ((today or date.today()) - frequency.last_day(as_of)).days
    if age <= late_after:
        return ""
    return (
        f"This status is stale: the last count is of {period_name(as_of, frequency)}, "
        f"{counted(frequency.periods_in(age), frequency.unit)} ago."
    )


def as_of_today(status: "Status", frequency: Frequency) -> "Status":
    if not (stale := overdue(status.as_of, frequency, status.late_after)):
        return status
    failed = Check("arriving", False, f"{stale} Send the counts since then.")
    checks = tuple(failed if each.name == failed.name else each for each in status.checks)
    if status.assessment != "usual":
        return replace(status, checks=checks)
    headline = f"Cannot tell: no count since {period_name(status.as_of, frequency)}"
    return replace(status, checks=checks, assessment="cannot-tell", headline=headline)
