"""Kinds of control. Each makes a `Field`: how to draw one setting, and how to read it back."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

import tocsin
from tocsin_app import ids
from tocsin_app.components import aria

Parts = Mapping[str, Any]  # the values of a field's inputs, by their `part`
TYPING_PAUSE = 450  # milliseconds before a half-typed value is taken as meant


@dataclass(frozen=True)
class Context:
    """What a control needs to know about the data."""

    unit: str = "day"
    units: str = "days"
    start: str | None = None
    end: str | None = None

    def word(self, text: str) -> str:
        return text.format(unit=self.unit, units=self.units)


@dataclass(frozen=True)
class Field:
    name: str  # of the setting
    draw: Callable[[Any, Context], Any]
    read: Callable[[Parts], Any] = lambda parts: blank_to_none(parts[""])


def blank_to_none(value: Any) -> Any:
    return None if value == "" else value


def number(name: str, label: str, hint: str = "", *, suffix: str = "", **extra: Any) -> Field:
    def draw(value: float | None, context: Context) -> Any:
        return _number_input(
            ids.control(name),
            value,
            label=context.word(label),
            description=context.word(hint),
            rightSection=context.word(suffix),
            rightSectionWidth=64,
            rightSectionPointerEvents="none",
            **extra,
        )

    return Field(name, draw)


def choice(name: str, label: str, options: Mapping[str, str], hint: str = "") -> Field:
    def draw(value: str | None, context: Context) -> Any:
        worded = {key: context.word(text) for key, text in options.items()}
        return select(ids.control(name), label, worded, value or "", description=context.word(hint))

    return Field(name, draw)


def several(name: str, label: str, options: Mapping[str, str]) -> Field:
    def draw(value: list[str], context: Context) -> Any:
        boxes = [dmc.Checkbox(label=text, value=key, size="xs") for key, text in options.items()]
        body = html.Div(boxes, className="checks")
        return dmc.CheckboxGroup(body, id=ids.control(name), label=label, value=list(value))

    return Field(name, draw, lambda parts: [key for key in options if key in parts[""]])


def toggle(name: str, label: str) -> Field:
    def draw(value: bool, context: Context) -> Any:
        # In a group the box reports through `value`, like every other control.
        box = dmc.Checkbox(label=context.word(label), value="on", size="xs")
        return dmc.CheckboxGroup(box, id=ids.control(name), value=["on"] if value else [])

    return Field(name, draw, lambda parts: bool(parts[""]))


def date(name: str, label: str) -> Field:
    return Field(name, lambda value, context: _date_input(name, "", label, value, context))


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

    return Field(name, draw, read)


def periods(name: str, label: str, hint: str) -> Field:
    example = "2020-03-01 to 2020-06-30"

    def draw(value: list[list[str]], context: Context) -> Any:
        return dmc.Textarea(
            id=ids.control(name),
            label=label,
            description=hint,
            value="\n".join(f"{start} to {end}" for start, end in value),
            placeholder=example,
            autosize=True,
            minRows=2,
            debounce=True,
        )

    def read(parts: Parts) -> list[list[str]]:
        ranges = []
        for line in filter(str.strip, (parts[""] or "").splitlines()):
            dates = re.findall(r"\d{4}-\d\d-\d\d", line)
            if len(dates) != 2:
                raise tocsin.InputError(f"“{line}” is not a range. Write it as {example}.")
            ranges.append(dates)
        return ranges

    return Field(name, draw, read)


def per_chart(name: str, label: str, **extra: Any) -> Field:
    def draw(value: Mapping[str, float], context: Context) -> Any:
        inputs = [
            _number_input(
                ids.control(name, code),
                value.get(code),
                leftSection=code,
                leftSectionWidth=36,
                leftSectionPointerEvents="none",
                placeholder="auto",
                size="xs",
                **aria(label=f"{name} of {code}"),
                **extra,
            )
            for code in tocsin.CHARTS
        ]
        return html.Fieldset([html.Legend(label), *inputs], className="per-chart")

    def read(parts: Parts) -> dict[str, float]:
        return {code: value for code, value in parts.items() if blank_to_none(value) is not None}

    return Field(name, draw, read)


def select(
    id: ids.Pattern | str, label: str, options: Mapping[str, str], value: str | None, **extra: Any
) -> Any:
    data = [{"value": key, "label": text} for key, text in options.items()]
    return dmc.Select(id=id, label=label, data=data, value=value, allowDeselect=False, **extra)


def _number_input(id: ids.Pattern, value: float | None, **extra: Any) -> Any:
    shown = "" if value is None else value
    return dmc.NumberInput(id=id, value=shown, hideControls=True, debounce=TYPING_PAUSE, **extra)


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
