"""A column of dates: settle its order and its kind of week, and name each period's first day."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from epiweeks import Week

from tocsin.arrays import Ints
from tocsin.counts.periods import Frequency, infer_frequency
from tocsin.errors import InputError
from tocsin.reading import limits, vocabulary
from tocsin.reading.date_spellings import Spelling, is_quarter, spelling
from tocsin.reading.journal import Journal
from tocsin.reading.options import ReadOptions
from tocsin.wording import quoted

NO_DATE = np.iinfo(np.int32).min
TOO_COARSE = (
    "The counts are by quarter or year, or by two weeks or months. Give days, weeks or months."
)
_EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_CENTURY_TURNS_AT = 69  # as in POSIX
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


@dataclass(frozen=True, eq=False)
class Dates:
    days: Ints  # since 1970, for each cell; NO_DATE for one that is none
    frequency: Frequency | None  # if the spelling says so
    example: str  # of what was expected


def parse_dates(
    cells: list[str], name: str, title: str, options: ReadOptions, journal: Journal
) -> Dates:
    spelled = _as_weeks_or_months([spelling(cell) for cell in cells], name, options)
    forms = Counter(each.form for each in spelled if each)
    if not forms and any(map(is_quarter, cells)):
        raise InputError(TOO_COARSE)
    weeks, months = forms["week"], forms["month"]
    if max(weeks, months) > forms.total() / 2:
        form, frequency = (
            ("week", Frequency.WEEKLY) if weeks > months else ("month", Frequency.MONTHLY)
        )
        parts = [each.numbers if each and each.form == form else None for each in spelled]
        if form == "week":
            return Dates(_weeks(parts, cells, name, title, options, journal), frequency, "2024-W52")
        _note_short_years([each[0] for each in parts if each], journal)
        return Dates(_days(parts, lambda y, m: _date(y, m, 1)), frequency, "2024-12")

    def of_form(form: str) -> list[tuple[int, ...] | None]:
        return [each.numbers if each and each.form == form else None for each in spelled]

    days, example = _days(of_form("day"), _date), "2024-12-31"
    _note_short_years([each[0] for each in of_form("day") if each], journal)
    if forms["serial"]:
        serials = _days(of_form("serial"), lambda n: _EXCEL_EPOCH + dt.timedelta(n))
        others = days[days != NO_DATE]
        if len(others) > forms["serial"]:  # a stray number among dates counts only if it fits in
            serials[(serials < others.min() - 7) | (serials > others.max() + 7)] = NO_DATE
        days = np.maximum(days, serials)
        journal.note(f"Numbers in {quoted(name)} were read as Excel's dates.")
    if forms["open"]:
        order = options.date_order or _settle_order(of_form("open"), days, cells, name, journal)
        journal.understood(date_order=order)
        days = np.maximum(days, _in_order(of_form("open"), order))
        _note_short_years([each[_ORDERS[order][0]] for each in of_form("open") if each], journal)
        example = {"day-first": "31/12/2024", "month-first": "12/31/2024"}.get(order, example)
    return Dates(days, None, example)


def today_number() -> int:
    return (dt.date.today() - _EPOCH).days


def as_index(days: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[s]"))


def as_numbers(dates: pd.DatetimeIndex) -> Ints:
    return dates.to_numpy("datetime64[D]").astype(np.int64)


def _date(year: int, month: int, day: int) -> dt.date:
    century = 0 if year >= 100 else 1900 if year >= _CENTURY_TURNS_AT else 2000
    return dt.date(century + year, month, day)


def _days(parts: Iterable[tuple[int, ...] | None], make: Callable[..., dt.date]) -> Ints:
    def number(numbers: tuple[int, ...] | None) -> int:
        try:
            day = make(*numbers) if numbers else dt.date.min
        except ValueError:
            return NO_DATE
        return (day - _EPOCH).days if limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR else NO_DATE

    return np.array(list(map(number, parts)), dtype=np.int64)


def _note_short_years(years: list[int], journal: Journal) -> None:
    if min(years, default=100) < 100:
        journal.note("Years of two digits were read as 1969 to 2068.")


def _as_weeks_or_months(
    spelled: list[Spelling | None], name: str, options: ReadOptions
) -> list[Spelling | None]:
    """2024-07 is a week if the header or the other cells say so."""
    numbers = {each.numbers for each in spelled if each and each.form == "numbered"}
    past_twelve = sum(number > 12 for _, number in numbers)
    weekly = options.weeks or name in vocabulary.WEEK or past_twelve > len(numbers) / 10
    return [
        each._replace(form="week" if weekly else "month")
        if each and each.form == "numbered"
        else each
        for each in spelled
    ]


def _in_order(parts: list[tuple[int, ...] | None], order: str) -> Ints:
    return _days(parts, lambda *numbers: _date(*(numbers[place] for place in _ORDERS[order])))


def _settle_order(
    parts: list[tuple[int, ...] | None], known: Ints, cells: list[str], name: str, journal: Journal
) -> str:
    readings = {order: _in_order(parts, order) for order in _ORDERS}
    valid = {order: int((days != NO_DATE).sum()) for order, days in readings.items()}
    fullness = {order: _fullness(np.maximum(days, known)) for order, days in readings.items()}
    plausible = [order for order in _ORDERS if 2 * valid[order] >= max(valid.values())]
    # Days read as years scatter over decades, and one impossible date must not decide for that.
    fullest = max(plausible, key=lambda order: fullness[order])
    plausible = [
        order
        for order in plausible
        if _ORDERS[order][0] == _ORDERS[fullest][0] or fullness[order] > fullness[fullest] / 4
    ]
    most = max(valid[order] for order in plausible)
    best = [order for order in plausible if valid[order] == most]
    example = next(cell for cell, each in zip(cells, parts, strict=True) if each)
    if any((readings[order] != readings[best[0]]).any() for order in best):
        gapless = [order for order in best if fullness[order] == 1]
        if len(gapless) != 1 or most <= 12:
            raise InputError(
                f"In {quoted(name)}, {quoted(example)} may be {' or '.join(best)}, and no other "
                "date settles it. Set the date order."
            )
        best = gapless
    journal.note(f"Dates such as {quoted(example)} were read {best[0].replace('-', ' ')}.")
    return best[0]


def _fullness(days: Ints) -> float:
    """The share of the periods from the first date to the last that appear."""
    dates = as_index(np.unique(days[days != NO_DATE]))
    if not len(dates):
        return 0.0
    return len(dates) / (round((dates[-1] - dates[0]).days / infer_frequency(dates).days) + 1)


def _weeks(
    parts: list[tuple[int, ...] | None],
    cells: list[str],
    name: str,
    title: str,
    options: ReadOptions,
    journal: Journal,
) -> Ints:
    readings = {
        system: _days(parts, lambda year, week, code=code: Week(year, week, code).startdate())
        for system, code in {"iso": "iso", "mmwr": "cdc"}.items()
    }
    if options.weeks:
        return readings[options.weeks]
    # The two differ in which years have a week 53.
    fit = {
        system: ((days != NO_DATE).sum(), _fullness(days) == 1) for system, days in readings.items()
    }
    named = {"iso": vocabulary.ISO, "mmwr": vocabulary.MMWR}
    hints = [system for text in (name, title) for system, words in named.items() if text in words]
    example = next(cell for cell, each in zip(cells, parts, strict=True) if each)
    spelled = [system for system, words in named.items() if example in words]
    spelled += ["iso"] * (len(journal.reading.date) < 2 and "-W" in example)
    if fit["iso"] != fit["mmwr"]:
        system, reason = max(fit, key=lambda each: fit[each]), "as its weeks 53 show"
    elif hints := hints or spelled:
        system, reason = hints[0], "as its wording suggests"
    else:
        # Separate columns of bare numbers are the custom of the Americas.
        system = "mmwr" if len(journal.reading.date) > 1 else "iso"
        reason = "though the file does not say. If not, set the kind of week"
    journal.understood(weeks=system)
    kind = "ISO weeks, from Monday" if system == "iso" else "MMWR weeks, from Sunday"
    journal.note(f"The weeks were read as {kind}, {reason}.")
    return readings[system]
