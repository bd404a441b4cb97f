"""Each page's examples run in order, and print what the page says they print.

A page's Python blocks share their names. A `text` block straight after an example is its whole
output, apart from spacing. commands.py says which shell commands are run.
"""

import io
import shlex
from contextlib import redirect_stdout
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.docs import commands
from tests.docs.manual import Page, every_page
from tocsin_app.cli import app

NOT_EXAMPLES = {"text", "nginx"}  # output and diagrams; another program's settings
TYPED_PASSWORD = "a reader's long password\n"


def run_examples(page):
    names = {}
    for block in page.blocks:
        place = f"{page.path.name}, line {block.line}"
        if block.language == "python":
            printed = run_python(block, page.path, names)
        elif block.language == "sh":
            printed = "".join(run_shell(words, place) for words in commands.commands_in(block.code))
        else:
            assert block.language in NOT_EXAMPLES, f"{place}: mark the block python, sh or text"
            continue
        if block.output is not None:
            assert printed.split() == block.output.split(), f"{place} prints:\n{printed}"


def run_python(block, path, names):
    code = "\n" * block.line + block.code  # so that a traceback shows the page's own line
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(code, path, "exec"), names)
    return printed.getvalue()


def run_shell(words, place):
    commands.check(words)
    if not commands.is_run(words):
        return ""
    redirected = words[-2] == ">"
    arguments = words[1:-2] if redirected else words[1:]
    done = CliRunner().invoke(app, arguments, input=TYPED_PASSWORD, catch_exceptions=False)
    allowed = (0, 1) if "--fail-on-alarm" in words else (0,)
    assert done.exit_code in allowed, f"{place}: {shlex.join(words)}\n{done.stderr}"
    if redirected:
        Path(words[-1]).write_text(done.stdout, encoding="utf-8")
    return "" if redirected else done.stdout


@every_page
def test_the_examples_run(page, readers_folder):
    run_examples(page)


@pytest.mark.parametrize(
    ("markdown", "complaint"),
    [
        ("```python\nprint(1)\n```\n\n```text\n2\n```", "prints"),
        ("```sh\ntocsin read absent.csv\n```", "absent.csv"),
        ("```sh\ntocsin serve --prot 80\n```", "no such flag"),
        ("```sh\ndocker compose exec tocsin tocsin bakcup x\n```", "no command"),
        ("```sh\nmake tea\n```", "tea"),
        ("```sh\ntoscin monitors\n```", "No rule"),
        ("```\ntocsin monitors\n```", "mark the block"),
    ],
)
def test_a_wrong_example_is_caught(markdown, complaint, readers_folder):
    (path := Path("page.md")).write_text(markdown)
    with pytest.raises(AssertionError, match=complaint):
        run_examples(Page(path))
