from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.group_flags import GroupFlags
from tocsin_app.cli.monitor import analyse
from tocsin_app.cli.settings_flags import SettingsFlags
from tocsin_app.cli.source_flags import SourceFlags
from tocsin_app.examples import EXAMPLES

if TYPE_CHECKING:
    from tocsin_app.monitors import History, Opened


def _flag(text: str, metavar: str | None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Report")


@command
def report(
    source: SourceFlags,
    flags: SettingsFlags,
    groups: GroupFlags,
    output: Annotated[Path, _flag("The file to write: .html or .xlsx.", "FILE", "--output", "-o")],
    monitor: Annotated[str | None, _flag("Instead of a file: a saved monitor.", "NAME")] = None,
    title: Annotated[str | None, _flag("By default, the name of the counts.", "TEXT")] = None,
    simulated: Annotated[bool, _flag("Say that the counts are simulated.", None, "--simulated")] = (
        False
    ),
) -> None:
    """Write an analysis as one HTML file that prints well, or as an Excel workbook."""
    from tocsin import InputError
    from tocsin.wording import quoted
    from tocsin_app.report import html_report, workbook

    _check_output(output, source.file)
    if monitor is None:
        if source.file is None and source.example is None:
            raise InputError("Give a file, --example NAME or --monitor NAME.")
        (counts, result), history = analyse(source, flags, groups), None
        example = EXAMPLES.get(source.example or "")
        name = example.title if example else _name_of(source.file)
        simulated |= bool(example and example.simulated)
    else:
        _refuse_flags(source, flags, groups)
        opened, history = _saved(monitor)
        counts, result, name = opened.counts, opened.result, opened.summary.name
        simulated |= opened.summary.simulated
    write = workbook if output.suffix.lower() == ".xlsx" else html_report
    content = write(result, title or name, simulated=simulated, counts=counts, history=history)
    try:
        output.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(
            f"Cannot write {quoted(output)}: {error.strerror}. Choose another --output."
        ) from None
    typer.echo(f"Wrote {output}")


def _check_output(output: Path, counts: Path | None) -> None:
    from tocsin import InputError
    from tocsin.wording import quoted

    if output.suffix.lower() not in (".html", ".xlsx"):
        raise InputError(f"--output cannot be {quoted(output.name)}: end it in .html or .xlsx.")
    if counts is not None and counts.resolve() == output.resolve():
        raise InputError(
            f"The report would replace the counts in {quoted(output.name)}. Change --output."
        )


def _name_of(file: Path | None) -> str:
    return file.name if file and str(file) != "-" else "Counts"


def _saved(name: str) -> tuple["Opened", "History"]:
    from tocsin_app.monitors import Monitors
    from tocsin_app.store.database import Database

    monitors = Monitors(Database())
    with progress_bar() as progress:
        return monitors.open(name, progress), monitors.history(name)


def _refuse_flags(*groups: SourceFlags | SettingsFlags | GroupFlags) -> None:
    from tocsin import InputError
    from tocsin.wording import listed

    spelled = {"file": "the file", "covariates": "--covariate", "new_levels": "--new-level"}
    given = [
        spelled.get(name, f"--{name.replace('_', '-')}")
        for group in groups
        for name, value in asdict(group).items()
        if value != getattr(type(group)(), name)
    ]
    if given:
        raise InputError(f"A saved monitor has its own counts and settings. Drop {listed(given)}.")
