from typing import Annotated

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.group_flags import GroupFlags
from tocsin_app.cli.output import Format, FormatFlag, show
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags

IN_ALARM = 1


@command
def monitor(
    source: SourceFlags,
    flags: SettingsFlags,
    groups: GroupFlags,
    form: FormatFlag = Format.TEXT,
    fail_on_alarm: Annotated[
        bool, typer.Option("--fail-on-alarm", help="Exit with status 1 for any current alarm.")
    ] = False,
) -> None:
    """Fit the baseline, run the charts and list the alarms, of each group if there are any."""
    import tocsin

    settings = flags.settings(source.default_settings())
    with progress_bar() as progress:
        counts = source.read(settings.covariates, progress)
        result: tocsin.Result | tocsin.Regions
        if counts.groups:
            result = groups.monitor(counts, settings, source.example, progress)
            in_alarm = bool(result.in_alarm)
        else:
            groups.refuse()
            result = tocsin.monitor(counts, settings=settings, progress=progress)
            in_alarm = result.status.state == "alarm"
    show(result, form)
    if fail_on_alarm and in_alarm:
        raise typer.Exit(IN_ALARM)
