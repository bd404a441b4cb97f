"""Which of the manual's shell commands are run, and how the others are checked instead.

Every `tocsin` command is run, unless it serves, names another host or is listed as too slow. Any
other program needs a rule in `check`, so that no example goes unchecked by accident.
"""

import re
import shlex
from importlib.util import find_spec

import typer

from tests.support import CHECKOUT
from tocsin_app.cli import app

ROOT = typer.main.get_command(app)
FOREIGN_PROGRAMS = {"cd", "curl", "docker", "git", "pip", "source", "."}  # their flags are not ours
REACHES_OUT = {"--scheduler", "--add"}
TOO_SLOW = {"tocsin monitor --example districts"}  # 73 series; tests/browser runs this example


def commands_in(code):
    """The words of each command, without comments, leading variables or the program's folder."""
    for line in code.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        while words and re.match(r"[A-Z_]+=", words[0]):
            del words[0]
        if words:
            yield [words[0].removeprefix(".venv/bin/"), *words[1:]]


def is_run(words):
    serves = words[1:2] in ([], ["serve"])
    excused = serves or REACHES_OUT & set(words) or shlex.join(words) in TOO_SLOW
    return words[0] == "tocsin" and not excused


def check(words):
    """That what a command names exists, without running it."""
    match words:
        case ["tocsin", *arguments]:
            _check_tocsin(arguments)
        case ["docker", "compose", "exec" | "run", *rest] if rest.count("tocsin") > 1:
            check(rest[rest.index("tocsin") + 1 :])  # the first is the service's name
        case ["make", *rest]:
            targets = re.findall(r"^([\w-]+):", (CHECKOUT / "Makefile").read_text(), re.MULTILINE)
            assert {word for word in rest if "=" not in word} <= set(targets), words
        case ["python", "-m", "benchmarks", *names]:
            assert all(name == "NAME" or find_spec(f"benchmarks.{name}") for name in names), words
        case ["python", "-m", module, *_]:
            assert find_spec(module), words
        case ["pytest", *rest]:
            assert all((CHECKOUT / word).exists() for word in rest if "/" in word), words
        case ["gunicorn", *_, application]:
            assert find_spec(application.partition(":")[0]), words
        case [program, *_]:
            assert program in FOREIGN_PROGRAMS, f"No rule says how to check {shlex.join(words)}"


def flags_of(command):
    return {"--help"}.union(*(each.opts + each.secondary_opts for each in command.params))


def all_flags(command=ROOT):
    return flags_of(command).union(*map(all_flags, getattr(command, "commands", {}).values()))


def _check_tocsin(arguments):
    command, rest = ROOT, list(arguments)
    while rest and hasattr(command, "commands") and re.fullmatch(r"[a-z][a-z-]*", rest[0]):
        assert rest[0] in command.commands, f"tocsin has no command {rest[0]}"
        command = command.commands[rest.pop(0)]
    unknown = {word.partition("=")[0] for word in rest if word.startswith("--")} - flags_of(command)
    assert not unknown, f"tocsin {shlex.join(arguments)}: no such flag as {unknown}"
