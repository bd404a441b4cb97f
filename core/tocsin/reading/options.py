"""Every decision about a file that the user can make instead of the reader."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from tocsin.counts import Layout
from tocsin.counts.periods import Frequency
from tocsin.options import Names, Options

People = Annotated[float, Field(ge=1, le=1e11)]
Yearly = Annotated[dict[Annotated[int, Field(ge=1800, le=2200)], People], Field(min_length=1)]
Meaning = Literal["unknown", "zero"]


def _as_texts(value: object) -> object:
    return [str(each) for each in (value if isinstance(value, list | tuple | set) else [value])]


class ReadOptions(Options):
    """What is left unset is worked out from the file, with a note."""

    sheet: str | None = None
    layout: Layout | None = None
    date: Names = ()  # one column; or year and week, year and month, or year, month and day
    reported: str | None = None  # the column of the dates of report
    count: Names = ()  # several are a column for each group
    group: Names = ()
    where: dict[str, Annotated[tuple[str, ...], BeforeValidator(_as_texts)]] = {}
    population: People | Literal[False] | str | Yearly | dict[str, Yearly] | None = None
    covariates: Names = ()
    frequency: Frequency | None = None  # to sum days to
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    weeks: Literal["iso", "mmwr"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    blank: Meaning | None = None
    dash: Meaning | None = None
    absent: Meaning | None = None
    negative: Meaning | None = None
    repeated: Literal["sum", "last"] | None = None
    cumulative: bool | None = None
    totals: Literal["detect", "keep"] = "detect"
