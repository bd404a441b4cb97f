"""How much is read. Each limit is checked before the memory is spent."""

from tocsin.errors import InputError

MEGABYTE = 1_000_000
FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 400 * MEGABYTE  # a workbook is held in memory whole
WORKBOOK_CELLS = 20_000_000  # also of the other formats that are
OBJECT_BYTES = 100 * MEGABYTE  # JSON and R grow tenfold in memory
ROWS = 20_000_000
COLUMNS = 20_000
CELLS = 200_000_000
LINE_CHARACTERS = 1_000_000
FIRST_YEAR, LAST_YEAR = 1900, 2100
SPAN_YEARS = 100
GROUPS = 50_000
SERIES_CELLS = 25_000_000  # groups × periods
LARGEST_COUNT = 1e9


def require(amount: float, limit: float, what: str, remedy: str) -> None:
    if amount > limit:
        raise InputError(f"The file has more than {limit:,.0f} {what}, the limit. {remedy}")


def require_size(size: int, limit: int, state: str = "") -> None:
    if size > limit:
        raise InputError(
            f"The file is larger than the limit of {limit // MEGABYTE:,} MB{state}. "
            "Export fewer years or columns, or save it as CSV and zip it."
        )


def require_shape(rows: int, columns: int) -> None:
    require(rows, ROWS, "rows", "Export fewer years, or counts instead of single cases.")
    require(columns, COLUMNS, "columns", "Export a row for each period instead.")
    require(rows * columns, CELLS, "cells", "Export only the columns that are needed.")
