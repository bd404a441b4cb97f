from typing import Annotated, Literal

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.output import Format, FormatFlag, show
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags

ConventionFlag = Annotated[
    Literal["any-day", "first-day"],
    typer.Option(help="The delay to shorten: of a rise on any day, or the paper's, on the first."),
]


@command
def design(
    source: SourceFlags,
    flags: SettingsFlags,
    convention: ConventionFlag = "any-day",
    form: FormatFlag = Format.TEXT,
) -> None:
    """Compare charts, k and h on your own baseline."""
    import tocsin

    settings = flags.settings(source.default_settings())
    with progress_bar() as progress:
        counts = source.read(settings.covariates, progress)
        study = tocsin.design(counts, settings=settings, progress=progress, convention=convention)
    show(study, form)


@command
def backtest(source: SourceFlags, flags: SettingsFlags, form: FormatFlag = Format.TEXT) -> None:
    """Monitor each past year from the years before it: alarms seen against promised."""
    import tocsin

    settings = flags.settings({})
    with progress_bar() as progress:
        counts = source.read(settings.covariates, progress)
        result = tocsin.backtest(counts, settings=settings, progress=progress)
    show(result, form)
