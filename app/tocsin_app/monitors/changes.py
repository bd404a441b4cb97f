"""The two changes that a saved monitor's fixed settings allow."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from tocsin import Counts, InputError, Settings
from tocsin.wording import date_range, long_date, quoted


@dataclass(frozen=True)
class Change:
    settings: dict[str, Any]  # those that differ
    words: str  # for the record


Changer = Callable[[Settings, Counts], Change]


def upgrade(settings: Settings, counts: Counts) -> Change:
    if settings.model != "static":
        raise InputError(
            f"Only a monitor with the static model can be upgraded, and this one has the "
            f"{settings.model} model. To use other settings, save another monitor."
        )
    words = f"Moved from the static model to the auto model, from {long_date(_next_day(counts))} on"
    return Change({"model": "auto"}, words)


def new_level(text: str, settings: Settings, counts: Counts) -> Change:
    if settings.model != "auto":
        remedy = "Upgrade the monitor first" if settings.model == "static" else "Save another one"
        raise InputError(
            f"The {settings.model} model's level is fixed, so this monitor cannot take a new one. "
            f"{remedy}."
        )
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            f"A new level cannot start on {quoted(text)}. Write a date such as {counts.end}."
        ) from None
    assert settings.baseline is not None
    first, last = settings.baseline[1] + timedelta(1), _next_day(counts)
    if not first <= day <= last:
        raise InputError(
            f"A new level cannot start on {long_date(day)}, which is not monitored. Choose a day "
            f"from {date_range(first, last)}."
        )
    if day in settings.new_levels:
        raise InputError(
            f"A new level from {long_date(day)} has been accepted already. Choose another day."
        )
    days = [str(each) for each in sorted([*settings.new_levels, day])]
    return Change({"new_levels": days}, f"Accepted a new level from {long_date(day)}")


def _next_day(counts: Counts) -> date:
    return counts.frequency.last_day(counts.end) + timedelta(1)
