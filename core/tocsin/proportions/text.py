"""Reads negatives or outcomes from typed text or a small table."""

import csv
import io
import re
from dataclasses import replace
from typing import Any

from tocsin.errors import InputError
from tocsin.proportions.monitoring import monitor_proportion
from tocsin.proportions.result import ProportionChart
from tocsin.proportions.values import OUTCOME_WORDS, as_number
from tocsin.wording import listed, quoted

KINDS = {"auto": "Tell from the values", "negatives": "Negatives per set", "outcomes": "Outcomes"}
_KNOWN_COLUMNS = {"negatives": "negatives", "outcome": "outcomes", "outcomes": "outcomes"}
_SEPARATORS = re.compile(r"[\s,;]+")


def monitor_text(
    text: str, *, kind: str = "auto", column: str | None = None, **settings: Any
) -> ProportionChart:
    """`monitor_proportion` on a list of values, or on one column of a table with a header."""
    if kind not in KINDS:
        raise InputError(f"The values cannot be {quoted(kind)}. Choose {listed(list(KINDS))}.")
    name, cells = _cells(text, column)
    notes = [f"The values are those under {quoted(name)}."] if name else []
    if kind == "auto":
        binary = all(cell.lower() in OUTCOME_WORDS or as_number(cell) in (0, 1) for cell in cells)
        kind = _KNOWN_COLUMNS.get(name.lower(), "outcomes" if binary else "negatives")
        meaning = "one outcome a case" if kind == "outcomes" else "the negatives of each set"
        notes.append(f"{'They' if name else 'The values'} were read as {meaning}.")
    settings[kind] = cells
    chart = monitor_proportion(**settings)
    return replace(chart, reading_notes=(" ".join(notes),) if notes else ())


def column_names(text: str) -> list[str]:
    """The header, if the first line is one."""
    first = next(iter(_lines(text)), "")
    names = next(iter(_rows(first, _delimiter(first))), [])
    is_list = all(map(_is_value, _SEPARATORS.split(first.strip())[:1]))
    return [] if is_list or any(map(_is_value, names)) else names


def _cells(text: str, column: str | None) -> tuple[str, list[str]]:
    if "\0" in text:
        raise InputError("This is not a text file. Save it as CSV, or paste its cells.")
    lines, names = _lines(text), column_names(text)
    if column is not None and column not in names:
        known = f"Choose from {listed(list(map(quoted, names)))}." if names else "Add a header."
        raise InputError(f"There is no column {quoted(column)}. {known}")
    if len(names) <= 1:
        return "".join(names), _list(lines[len(names) :])
    usual = [name for name in names if name.lower() in _KNOWN_COLUMNS]
    if column is None and len(usual) != 1:
        raise InputError(
            f"The table has the columns {listed(list(map(quoted, names)))}. Choose the column "
            "that holds the outcomes or the negatives."
        )
    name = column or usual[0]
    place, rows = names.index(name), _rows("\n".join(lines[1:]), _delimiter(lines[0]))
    return name, [row[place] if place < len(row) else "" for row in rows]


def _list(lines: list[str]) -> list[str]:
    rows = [_SEPARATORS.split(line.strip(" \t,;")) for line in lines]
    if len(rows) > 1 and len(rows[0]) > 1 and len(set(map(len, rows))) == 1:
        raise InputError(
            f"Every line has {len(rows[0])} values, as in a table. Add a line of column names, "
            "or put all the values on one line."
        )
    return [cell.strip('"') for row in rows for cell in row]


def _lines(text: str) -> list[str]:
    return text.lstrip("\ufeff\r\n ").rstrip().splitlines()


def _delimiter(header: str) -> str:
    return max("\t;,", key=header.count)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error:
        if '"' not in text:  # one very long line of values
            return [[text]]
        raise InputError("The table cannot be read. Check its quotation marks.") from None


def _is_value(cell: str) -> bool:
    """A mistyped number counts, so that it is reported and not taken for a header."""
    return cell.lower() in OUTCOME_WORDS or as_number(cell) is not None or cell[:1].isdigit()
