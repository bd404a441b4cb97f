"""The changes that a saved monitor's fixed settings allow. Each gives it as it will be."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from tocsin import Frequency, InputError, Settings
from tocsin.updates.amending import amended
from tocsin.wording import counted, date_range, listed, long_date, number, quoted
from tocsin_app.monitors.state import State, day_after

Change = tuple[State, str]  # with words for the record


def upgrade(state: State) -> Change:
    settings, counts = Settings.of(**state.method["settings"]), state.feed.counts
    if settings.model != "static":
        raise InputError(
            f"Only a monitor with the static model can be upgraded, and this one has the "
            f"{settings.model} model. To use other settings, save another monitor."
        )
    words = f"Moved from the static model to the auto model, from {long_date(day_after(counts))} on"
    return _with_settings(state, model="auto"), words


def new_level(text: str, state: State) -> Change:
    settings, counts = Settings.of(**state.method["settings"]), state.feed.counts
    if not settings.method.follows:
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
    first, last = settings.baseline[1] + timedelta(1), day_after(counts)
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


def amend(series: str | None, settings: Mapping[str, Any], state: State) -> Change:
    counts, method, fits = state.feed.counts, state.method, state.fits
    earlier = len(method.get("amendments", ()))
    for name, own in _by_series(series, settings):
        method, fits = amended(method, fits, state.feed.timed, name, own)
    words = [amendment_in_words(each, counts.frequency) for each in method["amendments"][earlier:]]
    said = f"From {long_date(day_after(counts))} on: {'; '.join(words)}"
    return replace(state, method=method, fits=fits), said


def amendment_in_words(amendment: Mapping[str, Any], frequency: Frequency) -> str:
    changes, parts = amendment["changes"], []
    if "alert_at" in changes:
        count = changes["alert_at"]
        parts.append("no rule" if count is None else f"an alarm at a count of {number(count)}")
    if "arl0" in changes:
        parts.append(f"one false alarm every {counted(changes['arl0'], frequency.unit)}")
    if "rise" in changes:
        parts.append(f"a rise of {number(changes['rise'])}% to catch")
    if "late_after" in changes:
        parts.append(f"late after {counted(changes['late_after'], 'day')}")
    series = amendment["series"]
    return f"{listed(parts)} for {quoted(series)}" if series else listed(parts)


def _by_series(
    series: str | None, settings: Mapping[str, Any]
) -> list[tuple[str | None, dict[str, Any]]]:
    if not settings or settings.get("alert_at") == {}:
        raise InputError(
            "No change was given. Give a count to alarm at, a time between false alarms, a rise "
            "to catch, or the days after which the feed is late."
        )
    if not isinstance(rules := settings.get("alert_at"), Mapping):
        return [(series, dict(settings))]
    if series is not None:
        raise InputError(
            f"The change is for {quoted(series)}, but its rules name series too. Give a count "
            "alone, or no series."
        )
    others = {name: value for name, value in settings.items() if name != "alert_at"}
    for_all: list[tuple[str | None, dict[str, Any]]] = [(None, others)] if others else []
    return [*for_all, *((name, {"alert_at": count}) for name, count in rules.items())]


def join(group: str, other: str, state: State) -> Change:
    feed = state.feed.with_joined(group, other)
    return replace(state, feed=feed), f"Joined {quoted(other)} to {quoted(group)}"


def take_in(group: str, state: State) -> Change:
    return replace(state, feed=state.feed.with_group(group)), f"Took in {quoted(group)}"


def _with_settings(state: State, **settings: object) -> State:
    return replace(state, method=state.method | {"settings": state.method["settings"] | settings})
