"""Commands for saved monitors. Whoever can run them can read the store, so they ask no sign-in."""

import getpass
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.group_flags import GroupFlags
from tocsin_app.cli.monitor import IN_ALARM, FailOnAlarm, analyse
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags
from tocsin_app.examples import EXAMPLES

if TYPE_CHECKING:
    from tocsin_app.monitors import Monitors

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
    typer.echo(f"Saved. {saved.headline}. {saved.stale}".strip())


@command
def update(
    name: Name,
    file: Annotated[Path, _file("New or revised counts; - is standard input.")],
    provisional: Annotated[
        int | None, typer.Option(help="So many of the last periods are provisional.", metavar="N")
    ] = None,
    fail_on_alarm: FailOnAlarm = False,
) -> None:
    """Add counts to a saved monitor, and send the notices that are due."""
    from tocsin_app.monitors import Notices

    monitors, source = _monitors(), sys.stdin.buffer if str(file) == "-" else file
    with progress_bar() as progress:
        done = monitors.update(name, source, by=_user(), provisional=provisional, progress=progress)
    typer.echo(f"{done} {done.summary.stale}".strip())
    for note in done.notes:
        typer.echo(note, err=True)
    if failed := Notices(monitors.database).send_due()[1]:
        typer.echo(f"Notices that failed, and will be tried again: {failed:,}.", err=True)
    if fail_on_alarm and done.summary.state == "alarm":
        raise typer.Exit(IN_ALARM)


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
        rows = [asdict(each) | {"stale": bool(each.stale)} for each in found]
        typer.echo(json.dumps(rows, default=str, ensure_ascii=False))
        return
    for each in found:
        simulated = " (simulated)" * each.simulated
        failed = f" Failed notices: {each.failed_notices:,}." * bool(each.failed_notices)
        unassessed = " It could not be assessed." * (each.assessment is None)
        line = f"{each.name}{simulated}: {each.headline}.{unassessed}{failed} {each.stale}"
        typer.echo(line.strip())
    if not found:
        typer.echo("No monitor is saved. Save one with `tocsin save NAME FILE`.")


@command
def export(name: Name, file: Annotated[Path, _file("The zip file to write.")]) -> None:
    """Write a saved monitor and its record to a file."""
    from tocsin import InputError

    content, replaced = _monitors().export(name), _replaced(file)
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


Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]


@command
def delete(name: Name, yes: Yes = False) -> None:
    """Delete a saved monitor and its record."""
    store = _monitors()
    name = store.summary(name).name
    if yes or typer.confirm(f"Delete {name} and its record for good?", abort=True):
        store.delete(name)
        typer.echo(f"Deleted {name} and its record.")


@command
def recipients(
    add: Annotated[list[str] | None, typer.Option(help="An e-mail address or a webhook.")] = None,
    remove: Annotated[list[str] | None, typer.Option(help="One that is listed.")] = None,
) -> None:
    """List, add or remove the addresses that are told of new episodes."""
    from tocsin_app.monitors import Notices

    notices = Notices(_monitors().database)
    for address in add or ():
        notices.add_recipient(address)
    for address in remove or ():
        notices.remove_recipient(address)
    typer.echo("\n".join(notices.recipients()) or "Nobody is told of new episodes.")


@command
def backup(file: Annotated[Path, _file("The copy to write.")]) -> None:
    """Copy the store: monitors, records and accounts. The server may keep running."""
    replaced = _replaced(file)
    _monitors().database.back_up(file)
    typer.echo(f"Backed up the store to {file}.{replaced}")


@command
def restore(file: Annotated[Path, _file("A backup.")], yes: Yes = False) -> None:
    """Replace the store with a backup."""
    if yes or typer.confirm("Replace all monitors and accounts with the backup's?", abort=True):
        _monitors().database.restore(file)
        typer.echo(f"Restored the store from {file}.")


def _replaced(file: Path) -> str:
    """What to say once `file` is written. Ask before writing it."""
    exists = os.path.isfile(file)  # noqa: PTH113, since Path.is_file raises for a bad name
    return " The file that was there has been replaced." * exists


def _monitors() -> "Monitors":
    from tocsin_app.monitors import Monitors
    from tocsin_app.store.database import Database

    return Monitors(Database())


def _user() -> str:
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):  # a container's user may have no name
        return "command line"
