"""Kinds of control. Each makes a `Field`: how to draw one setting, and how to read it back."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

import tocsin
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.panel.field import Context, Field, Parts, blank_to_none
from tocsin_app.dashboard.widgets.components import aria

TYPING_PAUSE = 450  # milliseconds before a half-typed value is taken as meant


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

    return Field(name, label, draw)


def text(name: str, label: str, placeholder: str) -> Field:
    def draw(value: str | None, context: Context) -> Any:
        extra = {"placeholder": placeholder, "debounce": True, "autoComplete": "off"}
        return dmc.TextInput(id=ids.control(name), label=label, value=value or "", **extra)

    return Field(name, label, draw)


def choice(
    name: str, label: str, options: Mapping[Any, str], hint: str = "", **extra: Any
) -> Field:
    """`options` gives a name to each value of the setting, None among them."""
    values = {_key(value): value for value in options}

    def draw(value: object, context: Context) -> Any:
        worded = {_key(key): context.word(text) for key, text in options.items()}
        worded.setdefault(_key(value), str(value))  # a value from elsewhere, such as US-NY
        hinted = {"description": context.word(hint)} | extra
        return select(ids.control(name), label, worded, _key(value), **hinted)

    return Field(name, label, draw, lambda parts: values.get(parts[""], parts[""]))


def columns(name: str, label: str, hint: str) -> Field:
    def draw(value: list[str], context: Context) -> Any:
        names = list(dict.fromkeys([*value, *context.spare_columns]))
        return dmc.MultiSelect(
            id=ids.control(name),
            label=label,
            description=hint,
            data=names,
            value=list(value),
            placeholder="Add a column" if names else "The file has no other columns",
            disabled=not names,
        )

    return Field(name, label, draw)


def several(name: str, label: str, options: Mapping[str, str]) -> Field:
    def draw(value: list[str], context: Context) -> Any:
        boxes = [dmc.Checkbox(label=text, value=key, size="xs") for key, text in options.items()]
        body = html.Div(boxes, className="checks")
        return dmc.CheckboxGroup(body, id=ids.control(name), label=label, value=list(value))

    return Field(name, label, draw, lambda parts: [key for key in options if key in parts[""]])


def toggle(name: str, label: str) -> Field:
    def draw(value: bool, context: Context) -> Any:
        # In a group the box reports through `value`, like every other control.
        box = dmc.Checkbox(label=context.word(label), value="on", size="xs")
        return dmc.CheckboxGroup(box, id=ids.control(name), value=["on"] if value else [])

    return Field(name, label, draw, lambda parts: bool(parts[""]))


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
            for code in tocsin.ALL_CHARTS
            if (name, code) != ("k", "GLR")
        ]
        return html.Fieldset([html.Legend(label), *inputs], className="per-chart")

    def read(parts: Parts) -> dict[str, float]:
        return {code: value for code, value in parts.items() if blank_to_none(value) is not None}

    return Field(name, label, draw, read)


def select(
    id: ids.Pattern | str, label: str, options: Mapping[str, str], value: str | None, **extra: Any
) -> Any:
    data = [{"value": key, "label": text} for key, text in options.items()]
    return dmc.Select(id=id, label=label, data=data, value=value, allowDeselect=False, **extra)


def _key(value: object) -> str:
    return "unset" if value is None else str(value)


def _number_input(id: ids.Pattern, value: float | None, **extra: Any) -> Any:
    shown = "" if value is None else value
    return dmc.NumberInput(id=id, value=shown, hideControls=True, debounce=TYPING_PAUSE, **extra)
