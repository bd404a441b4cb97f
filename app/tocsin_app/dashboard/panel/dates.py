"""Controls for a date, a range of dates, and lists of either."""

import re
from typing import Any

import dash_mantine_components as dmc
from dash import html

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.panel.controls import TYPING_PAUSE
from tocsin_app.dashboard.panel.field import Context, Field, Parts


def date(name: str, label: str) -> Field:
    return Field(name, label, lambda value, context: _date_input(name, "", label, value, context))


def period(name: str, start_label: str, end_label: str) -> Field:
    def draw(value: list[str] | None, context: Context) -> Any:
        start, end = value or (None, None)
        inputs = [
            _date_input(name, "start", start_label, start, context),
            _date_input(name, "end", end_label, end, context),
        ]
        return html.Div(inputs, className="side-by-side")

    def read(parts: Parts) -> list[str] | None:
        ends = [parts["start"], parts["end"]]
        if any(ends) and not all(ends):
            raise tocsin.InputError(f"Give both ends of the {name}, or neither.")
        return ends if all(ends) else None

    return Field(name, name.capitalize(), draw, read)


def periods(name: str, label: str, hint: str) -> Field:
    example = "2020-03-01 to 2020-06-30"

    def draw(value: list[list[str]], context: Context) -> Any:
        return _lines(name, label, hint, [f"{start} to {end}" for start, end in value], example)

    def read(parts: Parts) -> list[list[str]]:
        ranges = []
        for line in filter(str.strip, (parts[""] or "").splitlines()):
            dates = re.findall(r"\d{4}-\d\d-\d\d", line)
            if len(dates) != 2:
                raise tocsin.InputError(f"“{line}” is not a range. Write it as {example}.")
            ranges.append(dates)
        return ranges

    return Field(name, label, draw, read)


def days(name: str, label: str, hint: str) -> Field:
    example = "2024-01-15"

    def draw(value: list[str], context: Context) -> Any:
        return _lines(name, label, hint, value, example)

    def read(parts: Parts) -> list[str]:
        lines = [line.strip() for line in (parts[""] or "").splitlines() if line.strip()]
        for line in lines:
            if not re.fullmatch(r"\d{4}-\d\d-\d\d", line):
                raise tocsin.InputError(f"“{line}” is not a date. Write it as {example}.")
        return lines

    return Field(name, label, draw, read)


def _lines(name: str, label: str, hint: str, lines: list[str], example: str) -> Any:
    return dmc.Textarea(
        id=ids.control(name),
        label=label,
        description=hint,
        value="\n".join(lines),
        placeholder=example,
        autosize=True,
        minRows=2,
        debounce=True,
    )


def _date_input(name: str, part: str, label: str, value: str | None, context: Context) -> Any:
    return dmc.DateInput(
        id=ids.control(name, part),
        label=label,
        value=value,
        valueFormat="YYYY-MM-DD",
        placeholder="Automatic",
        minDate=context.start,
        maxDate=context.end,
        allowDeselect=True,
        weekendDays=[],  # Mantine would paint them red, which here means an alarm
        popoverProps={"shadow": "md"},
        debounce=TYPING_PAUSE,
        ariaLabels={"previousMonth": "Previous month", "nextMonth": "Next month"},
    )
