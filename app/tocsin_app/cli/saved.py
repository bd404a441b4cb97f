"""Commands for saved monitors. Whoever can run them can read the store, so they ask no sign-in."""

import getpass
import json
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tocsin_app.cli.administration import NOT_TOLD, Yes, if_replaced, send_notices
from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.group_flags import GroupFlags
from tocsin_app.cli.monitor import IN_ALARM, FailOnAlarm, analyse
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags
from tocsin_app.examples import EXAMPLES

if TYPE_CHECKING:
    from tocsin_app.monitors import Monitors, Summary

Name = Annotated[str, typer.Argument(help="The monitor's name.", metavar="NAME")]


def _file(text: str) -> Any:
    return typer.Argument(help=text, metavar="FILE")


@command
def save(name: Name, source: SourceFlags, flags: SettingsFlags, groups: GroupFlags) -> None:
    """Save an analysis under a name, with its counts, baseline and thresholds."""
    counts, result = analyse(source, flags, groups)
    simulated = source.example in EXAMPLES and EXAMPLES[source.example].simulated
    options = source.options(result.settings.covariates)
    saved = _monitors().save(
        name, counts, result, by=_user(), read_options=options, simulated=simulated
    )
    typer.echo(f"Saved. {saved.headline}. {saved.cautions}".strip())
    _tell_offers(saved)


@command
def update(
    name: Name,
    file: Annotated[Path, _file("New or revised counts; - is standard input.")],
    provisional: Annotated[
        int | None, typer.Option(help="So many of the last periods are provisional.", metavar="N")
    ] = None,
    covers: Annotated[
        str | None,
        typer.Option(
            help="The days that it holds all cases of, so none is 0.", metavar="FIRST:LAST"
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Even if it contradicts the counts so far.")
    ] = False,
    fail_on_alarm: FailOnAlarm = False,
) -> None:
    """Add counts to a saved monitor, and send the notices that are due."""
    monitors, source = _monitors(), sys.stdin.buffer if str(file) == "-" else file
    with progress_bar() as progress:
        done = monitors.update(
            name, source, by=_user(), provisional=provisional, covers=covers, force=force,
            progress=progress,
        )  # fmt: skip
    typer.echo(f"{done} {done.summary.cautions}".strip())
    _tell_offers(done.summary)
    for note in done.notes:
        typer.echo(note, err=True)
    failed = send_notices(monitors.database)[1]
    if fail_on_alarm and done.summary.state == "alarm":
        raise typer.Exit(IN_ALARM)
    if failed:
        raise typer.Exit(NOT_TOLD)


@command
def undo(name: Name) -> None:
    """Take back a saved monitor's last update. Both stay on record."""
    with progress_bar() as progress:
        done = _monitors().undo(name, by=_user(), progress=progress)
    typer.echo(done)


@command
def take_in(
    name: Name,
    group: Annotated[str, typer.Argument(help="As an update named it.", metavar="GROUP")],
    same_as: Annotated[
        str | None, typer.Option(help="The monitor's group that it renames.", metavar="GROUP")
    ] = None,
) -> None:
    """Monitor a group that updates have brought, or join it to the one that it renames."""
    with progress_bar() as progress:
        done = _monitors().take_in(name, group, same_as, by=_user(), progress=progress)
    typer.echo(done)


@command
def change(
    name: Name,
    series: Annotated[
        str | None, typer.Option(help="For this series only.", metavar="SERIES")
    ] = None,
    alert_at: Annotated[
        list[str] | None,
        typer.Option(help="Alarm at this count, or none. Or repeat NAME=COUNT.", metavar="COUNT"),
    ] = None,
    arl0: Annotated[
        str | None, typer.Option(help="Days, weeks or months per false alarm.", metavar="PERIODS")
    ] = None,
    rise: Annotated[str | None, typer.Option(help="The rise to catch.", metavar="PERCENT")] = None,
    late_after: Annotated[
        str | None, typer.Option(help="Days until the feed is late.", metavar="DAYS")
    ] = None,
) -> None:
    """Change a saved monitor's rules or sensitivity, from now on. Its past stays."""
    from tocsin_app.rule_text import read_rules

    numbers = {"arl0": arl0, "rise": rise, "late_after": late_after}
    given: dict[str, Any] = {key: value for key, value in numbers.items() if value is not None}
    if alert_at:
        given["alert_at"] = read_rules(alert_at)
    with progress_bar() as progress:
        done = _monitors().amend(name, series, given, by=_user(), progress=progress)
    typer.echo(done)


@command
def upgrade(name: Name) -> None:
    """Move a monitor from the static model to the auto model, from now on. Its past stays."""
    with progress_bar() as progress:
        done = _monitors().upgrade(name, by=_user(), progress=progress)
    typer.echo(done)


@command
def new_level(
    name: Name, day: Annotated[str, typer.Argument(help="Its first day.", metavar="DATE")]
) -> None:
    """Accept a saved monitor's counts from a date on as its new usual level."""
    with progress_bar() as progress:
        done = _monitors().accept_level(name, day, by=_user(), progress=progress)
    typer.echo(done)


@command
def monitors(form: Annotated[Literal["text", "json"], typer.Option("--format")] = "text") -> None:
    """List the saved monitors, those that need attention first."""
    found = _monitors().overview()
    if form == "json":
        typer.echo(json.dumps([each.plain() for each in found], ensure_ascii=False))
        return
    for each in found:
        simulated = " (simulated)" * each.simulated
        failed = f" Failed notices: {each.failed_notices:,}." * bool(each.failed_notices)
        unassessed = " It could not be assessed." * (each.assessment is None)
        severity = f" Severity: {each.severity}." if each.severity else ""
        line = f"{each.name}{simulated}: {each.headline}.{severity}{unassessed}{failed}"
        line += f" {each.cautions}"
        typer.echo(line.strip())
        _tell_offers(each)
    if not found:
        typer.echo("No monitor is saved. Save one with `tocsin save NAME FILE`.")


@command
def export(name: Name, file: Annotated[Path, _file("The zip file to write.")]) -> None:
    """Write a saved monitor and its record to a file."""
    from tocsin import InputError

    content, replaced = _monitors().export(name), if_replaced(file)
    try:
        file.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}. Name another file.") from None
    typer.echo(f"Exported {name} to {file}.{replaced}")


@command
def import_(
    file: Annotated[Path, _file("An exported monitor.")],
    name: Annotated[str | None, typer.Option(help="Instead of its own name.")] = None,
) -> None:
    """Add an exported monitor to the store."""
    from tocsin import InputError
    from tocsin.reading import limits

    try:
        limits.require_size(file.stat().st_size, limits.FILE_BYTES)
        content = file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror}.") from None
    typer.echo(f"Imported {_monitors().import_(content, name).name}.")


@command
def delete(name: Name, yes: Yes = False) -> None:
    """Delete a saved monitor and its record."""
    store = _monitors()
    name = store.summary(name).name
    if yes or typer.confirm(f"Delete {name} and its record for good?", abort=True):
        store.delete(name)
        typer.echo(f"Deleted {name} and its record.")


def _tell_offers(monitor: "Summary") -> None:
    from tocsin.wording import quoted

    for offer in monitor.offers:
        series = f"{quoted(offer.series)}: " if offer.series else ""
        accepting = shlex.join(["tocsin", "new-level", monitor.name, str(offer.since)])
        typer.echo(f"  {series}{offer} To accept it, run: {accepting}")


def _monitors() -> "Monitors":
    from tocsin_app.monitors import Monitors
    from tocsin_app.store.database import Database

    return Monitors(Database())


def _user() -> str:
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):  # a container's user may have no name
        return "command line"
