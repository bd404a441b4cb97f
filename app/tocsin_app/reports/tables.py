"""Tables as the page shows them: short, rounded and in words."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import pandas as pd

import tocsin
from tocsin_app.reports.formatting import (
    MISSING,
    cases,
    decimal,
    p_value,
    percent,
    period,
    short_date,
)

HEADINGS = {
    "arl0": "Periods per false alarm",
    "at": "When (UTC)",
    "by": "Who",
    "delay": "Mean delay",
    "excess_percent": "Excess, %",
    "growth": "Growth, % a week",
    "growth_lower": "Growth, lower 95%",
    "growth_upper": "Growth, upper 95%",
    "h": "h",
    "k": "k",
    "lower": "Lower 95%",
    "new": "New count",
    "old": "Old count",
    "onset": "Estimated onset",
    "p": "p",
    "phi": "φ",
    "raised_at": "Raised (UTC)",
    "se": "Standard error",
    "shift": "Δ",
    "upper": "Upper 95%",
}
_NUMBERS: dict[str, Callable[[float], str]] = {
    "expected": cases,
    "excess": lambda value: cases(value, signed=True),
    "excess_percent": percent,
    "p": p_value,
    "delay": lambda value: decimal(value, 1),
    **dict.fromkeys(["k", "h", "shift"], "{:g}".format),
    **dict.fromkeys(["estimate", "se"], lambda value: decimal(value, 4)),
    **dict.fromkeys(["rate_ratio", "lower", "upper"], lambda value: decimal(value, 3)),
}
MOMENTS = ("at", "raised_at")
MOST_ROWS = 40
_LONGEST_UNBROKEN = 20  # characters


@dataclass(frozen=True)
class PrintedTable:
    headings: list[str]
    kinds: list[str]  # a CSS class for each column
    rows: list[list[str]]
    left_out: int


def heading(column: str) -> str:
    return HEADINGS.get(column) or column[0].upper() + column[1:].replace("_", " ")


def shown(frame: pd.DataFrame, frequency: tocsin.Frequency, most: int = MOST_ROWS) -> PrintedTable:
    columns = [str(column) for column in frame.columns]
    rows = [
        [_cell(column, value, frequency) for column, value in zip(columns, row, strict=True)]
        for row in frame.head(most).itertuples(index=False, name=None)
    ]
    own = {
        "arl0": f"{frequency.units.capitalize()} per false alarm",
        "delay": f"Mean delay, {frequency.units}",
    }
    headings = [own.get(column) or heading(column) for column in columns]
    kinds = [_kind(frame[column]) for column in columns]
    return PrintedTable(headings, kinds, rows, len(frame) - len(rows))


def _kind(column: "pd.Series[Any]") -> str:
    if column.dtype.kind in "iuf":
        return "number"
    texts = [value for value in column.head(MOST_ROWS) if isinstance(value, str)]
    return "text" if any(len(text) > _LONGEST_UNBROKEN for text in texts) else "word"


def _cell(column: str, value: Any, frequency: tocsin.Frequency) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return MISSING
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime) and column in MOMENTS:
        return f"{short_date(value)} {value:%H:%M}"
    if isinstance(value, date):
        return period(value, frequency)
    return _NUMBERS[column](value) if column in _NUMBERS else decimal(value, 0)
