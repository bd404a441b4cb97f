"""What every command shares: groups of flags, errors as exit status 2, and a progress bar."""

import functools
import gc
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import is_dataclass
from typing import Any

import typer

BAD_INPUT = 2


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter into its fields' flags, and report bad input plainly."""
    groups: dict[str, Any] = {}
    flags: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(function).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flags += inspect.signature(groups[name]).parameters.values()
        else:
            flags.append(parameter)

    @functools.wraps(function)
    def run(**values: Any) -> None:
        with _loading():
            from tocsin import InputError

        for name, group in groups.items():
            values[name] = group(**{flag: values.pop(flag) for flag in group.__dataclass_fields__})
        try:
            function(**values)
        except InputError as error:
            typer.echo(str(error), err=True)
            raise typer.Exit(BAD_INPUT) from None

    by_keyword = [flag.replace(kind=inspect.Parameter.KEYWORD_ONLY) for flag in flags]
    vars(run)["__signature__"] = inspect.Signature(by_keyword)
    run.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return run


@contextmanager
def _loading() -> Iterator[None]:
    """Libraries live for good, and searching them for garbage would take a tenth of the start."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """On standard error, and only in a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, message: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda done, message: bar.update(task, completed=done, description=escape(message))
