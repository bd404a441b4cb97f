"""Dates and numbers as they appear in sentences, the same in every interface."""

from collections.abc import Sequence
from datetime import date

from tocsin.counts.periods import Frequency

# Not strftime: its month names follow the host's locale.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

BEYOND_MEANING = 1e9  # a run length


def long_date(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def date_range(first: date, last: date) -> str:
    return long_date(first) if first == last else f"{long_date(first)} to {long_date(last)}"


def period_name(period: date, frequency: Frequency) -> str:
    if frequency is Frequency.MONTHLY:
        return f"{MONTHS[period.month - 1]} {period.year}"
    return ("the week of " if frequency is Frequency.WEEKLY else "") + long_date(period)


def number(value: float) -> str:
    """Whole above 100, one decimal above 1, and two significant figures below."""
    if abs(value) >= 100 or value == int(value):
        return f"{value:,.0f}"
    if abs(value) >= 1:
        return f"{value:.1f}".removesuffix(".0")
    return f"{value:.2g}" if abs(value) >= 1e-4 else f"{value:.6f}"


def counted(count: float, noun: str) -> str:
    shown = number(count)
    return f"{shown} {noun}" + ("" if shown == "1" else "s")


def run_length(periods: float, frequency: Frequency) -> str:
    if periods >= BEYOND_MEANING:
        return f"1,000,000,000+ {frequency.units}"
    return counted(periods, frequency.unit)


def listed(items: Sequence[str], most: int = 8) -> str:
    """ "a, b and c", cut short after `most` items."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def quoted(text: object) -> str:
    """A user's text in a message: one short line with no control characters."""
    plain = "".join(char if char.isprintable() else " " for char in str(text)[:61])
    return f"“{plain[:60]}…”" if len(plain) > 60 else f"“{plain}”"
