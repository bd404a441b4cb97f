"""JSON as open-data portals serve it: a list of records, alone or inside an answer."""

import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import IO, Any

from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading import limits
from tocsin.reading import vocabulary as words
from tocsin.reading.formats.typed import typed_table
from tocsin.reading.journal import Journal
from tocsin.reading.table import Column, Table, encode

_DEEPEST = 4
_MILLISECONDS = range(10**11, 4 * 10**12)  # since 1970, as ArcGIS writes dates
_HAS_MORE = ("exceededTransferLimit", "next", "@odata.nextLink")
_IN_ALL = ("total", "total_count", "count", "nhits")


def is_json(start: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*(\[\s*[\[{\]]|\{\s*")', start))


def read_json(stream: IO[bytes], encoding: str | None, journal: Journal) -> Table:
    stream.seek(0)
    content = stream.read(limits.OBJECT_BYTES + 1)
    limits.require_size(len(content), limits.OBJECT_BYTES, " for JSON")
    lists = list(_lists(_parsed(content, encoding), {}, 0))
    if not lists:
        raise InputError("The JSON holds no list of records. Download the table as CSV.")
    records, answer = max(lists, key=lambda found: len(found[0]))
    more = any(type(answer.get(key)) is int and answer[key] > len(records) for key in _IN_ALL)
    if more or any(answer.get(key) for key in _HAS_MORE):
        journal.note(
            warning("The JSON says that it is one page of a longer answer. Download it whole.")
        )
    rows = [dict(_flattened(record, "", 0)) for record in records]
    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.require_shape(len(rows), len(names))
    limits.require(len(rows) * len(names), limits.WORKBOOK_CELLS, "cells", "Download it as CSV.")
    columns = [Column(_valid(name), [encode(_cells(rows, name))]) for name in names]
    return typed_table(columns, len(rows), journal)


def _parsed(content: bytes, encoding: str | None) -> Any:
    try:
        text = content.decode(encoding or "utf-8").lstrip("\ufeff")
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in text.split("\n") if line.strip()]
    except (ValueError, LookupError, RecursionError):
        raise InputError(
            "The JSON is damaged, cut short or not UTF-8. Download it again."
        ) from None


def _lists(value: Any, around: dict[str, Any], depth: int) -> Iterator[tuple[list[Any], Any]]:
    """Each list of records, with the object that holds it."""
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        yield value, around
    elif isinstance(value, dict) and depth < _DEEPEST:
        for key, each in value.items():
            if key not in ("fields", "columns", "meta"):  # which describe the records
                yield from _lists(each, value, depth + 1)


def _flattened(record: dict[str, Any], outer: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            wrapper = key in ("attributes", "properties", "fields")
            yield from _flattened(value, outer if wrapper else f"{outer}{key}.", depth + 1)
        elif not isinstance(value, list | dict):
            yield outer + key, value


def _cells(rows: list[dict[str, Any]], name: str) -> list[str]:
    is_date = name in words.DATE

    def text(value: Any) -> str:
        if is_date and type(value) is int and value in _MILLISECONDS:
            return f"{datetime.fromtimestamp(value // 1000, UTC):%Y-%m-%dT%H:%M:%SZ}"
        return "" if value is None else _valid(str(value))

    return [text(row.get(name)) for row in rows]


def _valid(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode()
