"""Pieces of every result's `summary()` and `to_dict()`."""

import textwrap
from collections.abc import Sequence
from datetime import date
from typing import Any

_WIDTH = 96


def plain(values: dict[str, Any]) -> dict[str, Any]:
    return {key: str(each) if isinstance(each, date) else each for key, each in values.items()}


def wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH)


def bullets(notes: Sequence[str]) -> str:
    return "\n".join(textwrap.fill(f"- {note}", _WIDTH, subsequent_indent="  ") for note in notes)


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """The first column to the left, the others to the right."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows
    )
