"""What one cell could mean as a date. The column as a whole settles what is left open."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from tocsin.reading.vocabulary import MONTH_NUMBERS, WEEKDAYS, folded

# Also run by Arrow, so it keeps to the syntax that both understand.
TIME_OF_DAY = (
    r"(?i)(T|,? +|:| at | às | à | um )\d\d?[:h]\d\d([:.,]\d+)*"
    r" ?([ap]\.? ?m\.?)? ?(Z|UTC|GMT|[-+]\d\d:?\d*)?$"
)

Form = Literal["day", "open", "week", "month", "numbered", "serial"]

_TIME = re.compile(TIME_OF_DAY)
_WEEK_WORDS = {"w", "wk", "week", "kw", "woche", "s", "se", "sem", "semana", "semaine", "settimana"}
_FILLERS = {
    "de",
    "del",
    "of",
    "th",
    "st",
    "nd",
    "rd",
    "er",
    "o",
    "le",
    "den",
    "ending",
    "commencing",
}
_WEEKDAY_PREFIXES = {name[:n] for name in WEEKDAYS.split() for n in range(2, len(name) + 1)}
_LONGEST = 60
_YEAR = r"(19|20)\d\d"
_QUARTER = r"((q|t|qtr|quarter|quartal|trim|trimestre)\W*[1-4]|[1-4]\W*(q|t|quartal|trimestre))"


class Spelling(NamedTuple):
    """`numbers` by form: day (y, m, d); week (y, w); month (y, m); serial (n,);
    numbered (y, week or month); open (three numbers as written, in an order still unknown).
    A year below 100 had two digits.
    """

    form: Form
    numbers: tuple[int, ...]


def looks_like_date(cell: str) -> bool:
    """Plain numbers do not, though under a header that says so they may be read as dates."""
    if not 5 < len(cell) <= _LONGEST or re.fullmatch(r"[-+]?\d+([.,]\d+|([.,]\d{3})+)?", cell):
        return False
    return spelling(cell) is not None


def is_year(cell: str) -> bool:
    """Or a season, such as 2022-23 and 2022/2023."""
    found = re.fullmatch(rf"({_YEAR})(?: ?[-/–] ?(?:19|20)?(\d\d))?", cell, re.ASCII)
    return bool(found and (not found[3] or int(found[3]) == (int(found[1]) + 1) % 100))


def part_of_year(cell: str) -> str | None:
    """A week, month or day with no year, as "W5", "3" or "3-21"."""
    text = folded(cell) if len(cell) < 25 else ""
    if day := re.fullmatch(r"([0-3]?[0-9])\.([01]?[0-9])\.", text):
        return f"{int(day[2])}-{int(day[1])}"
    digits = re.findall(r"[0-9]+", text)
    letters = [word for word in re.findall(r"[^\W\d]+", text) if word not in _FILLERS]
    if len(letters) != 1 or len(digits) > 1 or any(len(each) > 2 for each in digits):
        return None
    if letters[0] in _WEEK_WORDS and digits:
        return f"W{int(digits[0])}" if 0 < int(digits[0]) < 54 else None
    if month := MONTH_NUMBERS.get(letters[0]):
        return f"{month}-{int(digits[0])}" if digits else str(month)
    return None


def is_quarter(cell: str) -> bool:
    """Such as 2024-Q1, Q1 2024 and 1T2024; or DHIS2's two weeks or months."""
    either_order = rf"{_YEAR}\W*{_QUARTER}|{_QUARTER}\W*{_YEAR}|{_YEAR}(biw\d\d?|0[1-6]b)"
    return len(cell) <= _LONGEST and bool(re.fullmatch(either_order, folded(cell)))


@lru_cache(maxsize=8192)
def spelling(cell: str) -> Spelling | None:
    if iso := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", cell):
        return Spelling("day", tuple(map(int, iso.groups())))
    if len(cell) > _LONGEST:
        return None
    text = folded(re.sub(r"\(.*\)", "", _TIME.sub("", cell))).strip("*' ")
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        return Spelling("serial", (int(serial[1]),))
    # No month is 19 or 20, so these are never year first. A spreadsheet drops the leading zero.
    if last := re.fullmatch(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)(?:\.0)?", text):
        return Spelling("open", tuple(map(int, last.groups())))
    if own := re.fullmatch(rf"({_YEAR})(sun|wed|thu|sat)w(\d\d?)", text):
        return _own_week(int(own[1]), own[3], int(own[4]))
    text = re.sub(r"^(kalw|kw|se|week|wk)[ _-]?(?=\d{6}$)", "", text)
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?(?:\.0|t\d{4,6}z?|\d{6})?", text):
        numbers = tuple(int(part) for part in compact.groups() if part)
        return Spelling("day" if len(numbers) == 3 else "numbered", numbers)
    if not re.fullmatch(r"[a-z0-9 ,./_°–-]+", text):
        return None
    digits, letters = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    if not 0 < len(digits) <= 3 or any(len(part) not in (1, 2, 4) for part in digits):
        return None
    letters = [word for word in letters if word not in _FILLERS]
    months = [MONTH_NUMBERS[word] for word in letters if word in MONTH_NUMBERS]
    others = {word for word in letters if word not in MONTH_NUMBERS}
    if len(digits) == 2 and not months and letters and (others <= _WEEK_WORDS or others == {"m"}):
        return _with_year(digits, "month" if others == {"m"} else "week")
    if not others <= _WEEKDAY_PREFIXES | {"week"}:
        return None
    if months and len(digits) < 3:  # the last, since "mar" is also Tuesday
        return _with_month_name(digits, months[-1], text)
    return _of_numbers(digits, text)


def _own_week(year: int, first_day: str, week: int) -> Spelling | None:
    """As in DHIS2, week 1 holds 4 January whichever day it starts on."""
    fourth = date(year, 1, 4)
    since = (fourth.weekday() - {"wed": 2, "thu": 3, "sat": 5, "sun": 6}[first_day]) % 7
    start = fourth + timedelta(7 * (week - 1) - since)
    return Spelling("day", start.timetuple()[:3]) if (start + timedelta(3)).year == year else None


def _with_year(digits: list[str], form: Form) -> Spelling | None:
    year, other = sorted(digits, key=len, reverse=True)
    if len(year) != 4 or len(other) == 4 or year[:2] not in ("19", "20") or not 0 < int(other) < 54:
        return None
    return Spelling(form, (int(year), int(other)))


def _with_month_name(digits: list[str], month: int, text: str) -> Spelling | None:
    if len(digits) == 2:
        year, day = digits if len(digits[0]) == 4 else digits[::-1]
        return Spelling("day", (int(year), month, int(day))) if len(year) > 1 else None
    # "Jan-24" is how spreadsheets show a month; "24 Jan" and "Jan 24" are days without a year.
    if len(digits[0]) == 4 or re.fullmatch(r"[a-z]+\.?[-/]\d\d", text):
        return Spelling("month", (int(digits[0]), month))
    return None


def _of_numbers(digits: list[str], text: str) -> Spelling | None:
    numbers = tuple(map(int, digits))
    if len(digits) == 2:
        return _with_year(digits, "numbered")
    if len(digits) != 3 or len(digits[1]) == 4:
        return None
    if len(digits[0]) == 4:
        return Spelling("day", numbers)
    return Spelling("open", numbers) if len(digits[2]) > 1 else None
