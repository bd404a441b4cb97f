"""The surface as the code has it now, a line for each thing that a user could come to rely on."""

import inspect
from collections import defaultdict
from dataclasses import fields, is_dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import typer

import tocsin
from tests.simulated import seasonal_frame
from tests.simulated_reports import as_counts
from tests.simulated_reports import report as report_late
from tocsin.baseline.model import Term
from tocsin.charts.surge import Surge
from tocsin.proportions.count_design import RunLengths
from tocsin.proportions.design import ProportionDesign
from tocsin.regions.clusters import Cluster
from tocsin.thresholds.search import Shortcut
from tocsin_app import cli, report
from tocsin_app.config import Config
from tocsin_app.dashboard import pages
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.server import app as server

FILE = Path(__file__).with_name("surface.txt")
INTERNAL = "  # internal"
# Not exported, but users get them from public attributes.
PARTS = (Cluster, ProportionDesign, RunLengths, Shortcut, Surge, Term)
DASH_ROUTES = ("/_", "/assets/", "/static/", "/<path:")


def written():
    return [line for line in FILE.read_text("utf-8").splitlines() if line and line[0] != "#"]


def current():
    """Whatever the file marks as internal stays so, and is listed without its arguments."""
    internal = {line.removesuffix(INTERNAL) for line in written() if line.endswith(INTERNAL)}
    for line in (*_library(), *_outputs(), *_command_line(), *_routes()):
        name = line.partition("(")[0]
        yield name + INTERNAL if name in internal else line


def _library():
    for module in (tocsin, report):
        for name in sorted(module.__all__):
            yield _described(f"{module.__name__}.{name}", getattr(module, name))
    exported = [each for name in tocsin.__all__ if inspect.isclass(each := getattr(tocsin, name))]
    for kind in sorted([*exported, *PARTS], key=lambda kind: kind.__name__):
        for name in sorted(name for name in _members(kind) if not name.startswith("_")):
            yield _described(f"{kind.__name__}.{name}", getattr(kind, name, None))


def _members(kind):
    if hasattr(kind, "model_fields"):  # pydantic's own members are not ours
        yield from kind.model_fields
    own = {
        name
        for base in kind.__mro__
        if base.__module__.startswith("tocsin.")
        for name in vars(base)
        if not name.startswith("model_")
    }
    if issubclass(kind, Exception):
        own |= set(vars(kind()))
    yield from own | {field.name for field in fields(kind)} if is_dataclass(kind) else own


def _described(name, value):
    if not (inspect.isfunction(value) or inspect.ismethod(value)):
        return name
    arguments = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(value).parameters.values()
        if each.name != "self"
    ]
    return f"{name}{inspect.Signature(arguments)}"


def _outputs():
    """The keys and columns of one result; the other charts' are LR's under their own codes."""
    frame = seasonal_frame(days=800)
    frame.loc[795:, "count"] *= 3
    result = tocsin.monitor(frame, baseline=("2018-01-01", "2018-12-31"), charts=["LR"])
    yield from (f"column {name}" for name in result.to_frame())
    yield from (f"key {path}" for path in dict.fromkeys(_paths(result.to_dict())))
    halves = pd.concat([frame.assign(group=name) for name in ("North", "South")])
    parts = tocsin.breakdown(halves, tocsin.monitor(halves, settings=result.settings))
    yield from (f"column Breakdown.{name}" for name in parts.to_frame())
    yield from (f"key Breakdown.{path}" for path in dict.fromkeys(_paths(parts.to_dict())))
    days = pd.date_range("2024-01-01", periods=30)
    cells = report_late(np.random.default_rng(0), np.full(len(days), 20), days)
    nowcast = tocsin.nowcast(as_counts([cells, cells], days, ["North", "South"]))
    yield from (f"column Nowcast.{name}" for name in nowcast.to_frame())
    plain = nowcast.to_dict() | {"groups": {}}  # the keys under it are the user's
    yield from (f"key Nowcast.{path}" for path in dict.fromkeys(_paths(plain)))


def _paths(value, prefix=""):
    if isinstance(value, list) and value:
        yield from _paths(value[0], prefix)
    elif isinstance(value, dict):
        for key, each in value.items():
            yield prefix + key
            yield from _paths(each, f"{prefix}{key}.")


def _command_line():
    takers = defaultdict(list)
    for name, command in _commands(typer.main.get_command(cli.app)):
        words = ["command", name]
        for each in command.params:
            if each.param_type_name == "argument":
                words.append(each.name.upper() if each.required else f"[{each.name.upper()}]")
            else:
                for flag in (*each.opts, *each.secondary_opts):
                    takers[flag].append(name)
        yield " ".join(words)
    yield from (f"flag {flag} of {', '.join(names)}" for flag, names in sorted(takers.items()))


def _commands(group, prefix=""):
    for name, command in sorted(group.commands.items()):
        if hasattr(command, "commands"):
            yield from _commands(command, f"{name} ")
        else:
            yield prefix + name, command


def _routes():
    # Without the warm-up, which is slow and adds no route.
    with (
        patch.object(server, "warm_up"),
        patch.object(Analyses, "compute"),
        patch.object(pages, "render"),
    ):
        app = server.create_app(Config(), compress=False)
    for rule in sorted(app.server.url_map.iter_rules(), key=lambda r: (r.rule, sorted(r.methods))):
        if not rule.rule.startswith(DASH_ROUTES):
            for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
                yield f"route {method} {rule.rule}"
    yield from sorted(f"page {page.path}" for page in (pages.OVERVIEW, *pages.PAGES))
