"""The decisions in plain words, by their names in `tocsin.ReadOptions`."""

from typing import Any

from tocsin.counts import LAYOUTS

_MEANINGS = {"unknown": "Unknown", "zero": "Zero"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp1258": "Vietnamese (Windows)",
    "cp874": "Thai (Windows)",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}

COLUMNS = {"date": "Date columns", "count": "Count columns", "group": "Group by"}
CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "layout": ("Layout", dict(LAYOUTS)),
    "frequency": ("Sum days to", {"weekly": "Weeks", "monthly": "Months"}),
    "date_order": (
        "Order of dates",
        {
            "day-first": "Day first: 31/12/2024",
            "month-first": "Month first: 12/31/2024",
            "year-first": "Year first: 24/12/31",
        },
    ),
    "weeks": ("Kind of week", {"iso": "ISO, from Monday", "mmwr": "MMWR, from Sunday"}),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "encoding": ("Text encoding", _ENCODINGS),
    "blank": ("A blank count is", _MEANINGS),
    "dash": ("A dash is", _MEANINGS),
    "absent": ("A date with no row is", _MEANINGS),
    "negative": ("A negative count is", _MEANINGS),
    "repeated": ("Repeated dates", {"sum": "Add their rows", "last": "Keep the last row"}),
    "cumulative": ("Running totals", {True: "Yes: take differences", False: "No: they are counts"}),
    "totals": ("Total rows and columns", {"keep": "Read them as data"}),
}
UNSET = {"frequency": "As in the file", "totals": "Find and leave out"}  # otherwise "Automatic"

AUTOMATIC = "automatic"
NO_POPULATION, GIVEN_POPULATION = "none", "given"
CONSTANT, FILTERS = "constant", "filters"


def named(name: str) -> str:
    """The value that stands for a sheet or a column, which no other value can be taken for."""
    return f":{name}"


def filter_of(column: str) -> str:
    # Hexadecimal, since this goes into an id, and Dash splits those at dots.
    return f"where-{column.encode(errors='replace').hex()}"
