"""A workbook's size from its XML. A few kilobytes can describe a sheet of billions of cells."""

import re
import zipfile
from collections.abc import Iterator
from functools import reduce

from tocsin.reading import limits

_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,8})["']""")
_ODS_PART = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)((?:\s[^>]*)?)>", re.DOTALL
)
_REPEATED = re.compile(rb"""-repeated=["'](\d{1,12})""")


def check_workbook(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.require_size(unpacked, limits.WORKBOOK_UNPACKED_BYTES, " for an unpacked workbook")
    for name in archive.namelist():
        if name == "content.xml" or (name.endswith(".xml") and "sheet" in name):
            measure = _ods_cells if name == "content.xml" else _xlsx_cells
            remedy = "Delete any stray cells far from the table, or save it as CSV."
            cells = measure(_pieces(archive, name))
            limits.require(cells, limits.WORKBOOK_CELLS, "cells on a sheet", remedy)


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Cut between tags."""
    with archive.open(name) as stream:
        rest = b""
        while piece := stream.read(1 << 22):
            whole, mark, rest = (rest + piece).rpartition(b">")
            yield whole + mark


def _xlsx_cells(pieces: Iterator[bytes]) -> int:
    rows = columns = 0
    for piece in pieces:
        if found := _ADDRESS.findall(piece):
            letters, numbers = zip(*found, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column_number, set(letters)))
    return rows * columns


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)


def _ods_cells(pieces: Iterator[bytes]) -> int:
    """Of all sheets, since they are all loaded. Empty rows and cells at the end cost nothing."""
    total = row = column = rows = columns = 0
    for piece in pieces:
        for kind, attributes in _ODS_PART.findall(piece):
            times = int(found[1]) if (found := _REPEATED.search(attributes)) else 1
            if kind == b"table":
                total, row, rows, columns = total + rows * columns, 0, 0, 0
            elif kind == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes:
                    rows, columns = row, max(columns, column)
    return total + rows * columns
