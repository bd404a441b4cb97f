from typing import Annotated

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.source_flags import SourceFlags, flag


@command
def read(
    source: SourceFlags,
    covariate: Annotated[list[str] | None, flag("A column to check as a covariate.")] = None,
) -> None:
    """Print the counts as CSV, and on standard error how the file was understood."""
    from tocsin_app.reports import preview
    from tocsin_app.reports.safe_csv import to_csv

    with progress_bar() as progress:
        counts = source.read(tuple(covariate or ()), progress)
    typer.echo(to_csv(preview.counts_table(counts)), nl=False)
    for name, value in [*preview.understood(counts), *preview.extent(counts)]:
        typer.echo(f"{name + ':':12}{value}", err=True)
    for note in counts.notes:
        typer.echo(f"- {note}", err=True)
