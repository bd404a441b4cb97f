"""The changes that a saved monitor's fixed settings allow. Each gives it as it will be."""

from dataclasses import replace
from datetime import date, timedelta

from tocsin import Counts, InputError, Settings
from tocsin.wording import date_range, long_date, quoted
from tocsin_app.monitors.state import State

Change = tuple[State, str]  # with words for the record


def upgrade(state: State) -> Change:
    settings, counts = Settings.of(**state.method["settings"]), state.feed.counts
    if settings.model != "static":
        raise InputError(
            f"Only a monitor with the static model can be upgraded, and this one has the "
            f"{settings.model} model. To use other settings, save another monitor."
        )
    words = f"Moved from the static model to the auto model, from {long_date(_next_day(counts))} on"
    return _with_settings(state, model="auto"), words


def new_level(text: str, state: State) -> Change:
    settings, counts = Settings.of(**state.method["settings"]), state.feed.counts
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
    return _with_settings(state, new_levels=days), f"Accepted a new level from {long_date(day)}"


def join(group: str, other: str, state: State) -> Change:
    feed = state.feed.with_joined(group, other)
    return replace(state, feed=feed), f"Joined {quoted(other)} to {quoted(group)}"


def take_in(group: str, state: State) -> Change:
    return replace(state, feed=state.feed.with_group(group)), f"Took in {quoted(group)}"


def _with_settings(state: State, **settings: object) -> State:
    return replace(state, method=state.method | {"settings": state.method["settings"] | settings})


def _next_day(counts: Counts) -> date:
    return counts.frequency.last_day(counts.end) + timedelta(1)
