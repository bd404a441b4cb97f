"""Print a result as text, JSON or CSV."""

import json
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any, Protocol

import typer

if TYPE_CHECKING:
    import pandas as pd


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


FormatFlag = Annotated[Format, typer.Option("--format", help="With csv, notes go to stderr.")]


class Printable(Protocol):
    @property
    def notes(self) -> tuple[str, ...]: ...
    def summary(self) -> str: ...
    def to_dict(self) -> dict[str, Any]: ...
    def to_frame(self) -> "pd.DataFrame": ...


def show(result: Printable, form: Format) -> None:
    if form is Format.TEXT:
        typer.echo(result.summary())
    elif form is Format.JSON:
        typer.echo(json.dumps(result.to_dict(), allow_nan=False, ensure_ascii=False))
    else:
        from tocsin_app.reports.safe_csv import to_csv

        typer.echo(to_csv(result.to_frame()), nl=False)
        for note in result.notes:
            typer.echo(note, err=True)
