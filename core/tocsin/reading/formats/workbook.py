"""Excel and ODS workbooks."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.header import TOP_ROWS, Batch, Row, table_of
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table

# In xlsx its type; in ODS an empty value that hides its text.
_ERROR = re.compile(rb' t="e"| office:string-value=""(?=[^>]*value-type="error")')


class Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        with _plain_errors():
            self._book = CalamineWorkbook.from_filelike(stream)
        sheets = self._book.sheets_metadata
        self.names = tuple(sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet)
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def table(self, name: str, journal: Journal) -> Table:
        journal.line_word = "Row"
        with _plain_errors():
            sheet = self._book.get_sheet_by_name(name)
            limits.require(
                sheet.total_height * sheet.total_width,
                limits.WORKBOOK_CELLS,
                "cells on a sheet",
                "Save it as CSV.",
            )
            return table_of(_batches(sheet), journal, ".")


def with_errors_as_text(archive: zipfile.ZipFile) -> IO[bytes] | None:
    """A copy, if a cell holds an error such as #REF!, which calamine would give as a blank."""
    sheets = [
        name for name in archive.namelist() if re.search(r"(sheet[^/]*|^content)\.xml$", name)
    ]
    if not any(_ERROR.search(archive.read(name)) for name in sheets):
        return None
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            rewritten.writestr(name, _ERROR.sub(_as_string, content) if name in sheets else content)
    return copy


def _as_string(found: re.Match[bytes]) -> bytes:
    return b' t="str"' if found[0].startswith(b" t=") else b""


@contextmanager
def _plain_errors() -> Iterator[None]:
    refusal = InputError(
        "The workbook cannot be opened: it is damaged or has a password. Save it again, or as CSV."
    )
    try:
        yield
    except (CalamineError, OSError, OverflowError):
        raise refusal from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # from Rust, and not importable
            raise refusal from None
        raise


def _batches(sheet: CalamineSheet) -> Iterator[Batch]:
    if not sheet.height:
        return
    cells, first, size = iter(sheet.iter_rows()), 1, TOP_ROWS
    while found := list(islice(cells, size)):
        rows: list[Row] = [list(map(_text, row)) for row in found]
        yield rows, np.arange(first, first + len(rows), dtype=np.int64)
        first, size = first + len(rows), 5000


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, dt.date) else str(cell)
