from typing import Annotated

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.output import Format, FormatFlag, show
from tocsin_app.cli.source_flags import SourceFlags

AsOfFlag = Annotated[
    str | None,
    typer.Option(help="Use only the reports that were in on this day.", metavar="YYYY-MM-DD"),
]
WindowFlag = Annotated[
    int, typer.Option(help="Estimate sums of this many periods, such as 7 days.", metavar="N")
]


@command
def nowcast(
    source: SourceFlags,
    as_of: AsOfFlag = None,
    window: WindowFlag = 1,
    form: FormatFlag = Format.TEXT,
) -> None:
    """Estimate what the latest counts will come to, from the dates of report in --reported."""
    import tocsin

    with progress_bar() as progress:
        counts = source.read((), progress)
    show(tocsin.nowcast(counts, as_of, window), form)
