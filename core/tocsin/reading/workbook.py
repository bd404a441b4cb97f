"""Excel and ODS workbooks."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.header import TOP_ROWS, Batch, Row, table_of
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table


class Workbook:
    def __init__(self, stream: IO[bytes]) -> None:
        with _plain_errors():
            self._book = CalamineWorkbook.from_filelike(stream)
        sheets = self._book.sheets_metadata
        self.names = tuple(sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet)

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
