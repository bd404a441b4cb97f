from typing import TYPE_CHECKING, Annotated

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.group_flags import GroupFlags
from tocsin_app.cli.output import Format, FormatFlag, show
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags

if TYPE_CHECKING:
    from tocsin import Counts, Regions, Result

IN_ALARM = 1
FailOnAlarm = Annotated[
    bool, typer.Option("--fail-on-alarm", help="Exit with status 1 for any current alarm.")
]


@command
def monitor(
    source: SourceFlags,
    flags: SettingsFlags,
    groups: GroupFlags,
    form: FormatFlag = Format.TEXT,
    fail_on_alarm: FailOnAlarm = False,
) -> None:
    """Fit the baseline, run the charts and list the alarms, of each group if there are any."""
    from tocsin.system import system_of
    from tocsin.text_tables import wrapped
    from tocsin_app.reports import carriers
    from tocsin_app.timeliness import Timeliness

    counts, result = analyse(source, flags, groups)
    show(result, form)
    if form is Format.TEXT and (latest := carriers.latest(counts, result)):
        typer.echo("\n" + wrapped(f"{latest[0]}. {latest[1].headline}."))
    # Apart from the result, which must not depend on the day that it is asked for.
    if source.file and not flags.until and (stale := Timeliness.of(result).in_words()):
        typer.echo(stale, err=True)
    if fail_on_alarm and system_of(result).state == "alarm":
        raise typer.Exit(IN_ALARM)


def analyse(
    source: SourceFlags, flags: SettingsFlags, groups: GroupFlags
) -> "tuple[Counts, Result | Regions]":
    import tocsin

    settings = flags.settings(source.default_settings())
    with progress_bar() as progress:
        counts = source.read(settings.covariates, progress)
        if counts.groups:
            return counts, groups.monitor(counts, settings, source.example, progress)
        groups.refuse()
        return counts, tocsin.monitor(counts, settings=settings, progress=progress)
