"""Numbers and dates as tables show them: short, and never "nan"."""

import datetime as dt
import math

from tocsin import Frequency
from tocsin.wording import MONTHS

MISSING = "–"


def decimal(value: float | None, places: int = 2, *, signed: bool = False) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    if abs(value) >= 1e9:
        return f"{value:.1e}".replace("-", "−")
    return f"{value:{'+' if signed else ''}z,.{places}f}".replace("-", "−")


def cases(value: float, *, signed: bool = False) -> str:
    """An expected number of cases, with a decimal only where it matters."""
    if 0 < value < 0.05 and not signed:
        return "< 0.1"
    return decimal(value, 1 if abs(value) < 10 else 0, signed=signed)


def percent(value: float | None) -> str:
    text = decimal(value, 0, signed=True)
    return text if text == MISSING else f"{text}%"


def p_value(p: float | None) -> str:
    return "< 0.001" if p is not None and p < 0.001 else decimal(p, 3)


def short_date(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"


def moment(utc: dt.datetime) -> str:
    return f"{short_date(utc)} {utc:%H:%M} UTC"


def period(date: dt.date, frequency: Frequency) -> str:
    text = short_date(date)
    return text.partition(" ")[2] if frequency is Frequency.MONTHLY else text


def period_span(start: dt.date, end: dt.date, frequency: Frequency) -> str:
    return " to ".join(dict.fromkeys(period(day, frequency) for day in (start, end)))


def span(start: dt.date, end: dt.date) -> str:
    return short_date(start) if start == end else f"{short_date(start)} to {short_date(end)}"
