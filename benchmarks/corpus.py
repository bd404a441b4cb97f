"""The trial on a corpus of real series, beside peers whose alarm rate is matched to Tocsin's."""

import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

import pandas as pd

from benchmarks.report import SHARED, table

STEPS = {"Daily": 1, "Weekly": 7}
EARS = {"Daily": "EARS C2", "Weekly": "EARS C1"}
FIGURES = {  # by the trial's name: the heading, and the format
    "ordinary": ("Episodes a year, ordinary", ".2f"),
    "all years": ("All years", ".2f"),
    "in alarm": ("In alarm, %", ".1f"),
    "off by": ("Off by", ".1f"),
    "spike": ("Spikes, %", ".0f"),
    "step": ("Steps, %", ".0f"),
    "growing": ("Growing, %", ".0f"),
    "caught": ("Caught, %", ".1f"),
    "in time": ("Events in time", ""),
}
BY_SOURCE = ("all years", "in alarm", "off by", "caught", "in time")


def tool(name: str) -> ModuleType:
    """They come with the series. The trial imports its peers by name, and its workers import it."""
    if (folder := str(SHARED / "tools")) not in sys.path:
        sys.path.append(folder)
    return import_module(name)


def cells(summary: dict | pd.Series, figures: Sequence[str]) -> list[str]:
    written = (format(summary[each], FIGURES[each][1]) for each in figures)
    return ["–" if each in ("nan", "0 of 0") else each for each in written]


def headings(figures: Sequence[str]) -> list[str]:
    return [FIGURES[each][0] for each in figures]


def run(sources: Sequence[str] = ()) -> str:
    """Of these sources, or of all."""
    trial, peers = tool("trial"), tool("peers")
    every_run = trial.runs(sources=sources)
    by_method, by_source = [], []
    for title, step in STEPS.items():
        if not (runs := [each for each in every_run if each.step == step]):
            continue
        summaries, scores = trial.compare(runs, trial.default, (peers.farrington, peers.ears))
        methods = {"detector": "Tocsin", "farrington": "Farrington Flexible", "ears": EARS[title]}
        for key, summary in summaries.iterrows():
            by_method.append((title, methods[key], *cells(summary, list(FIGURES))))
        for source, own in scores.groupby("source"):
            by_source.append((f"`{source}`", *cells(trial.summary(own), BY_SOURCE)))
    return "\n\n".join(
        [
            table(("Series", "Method", *headings(list(FIGURES))), by_method),
            table(("Tocsin, by source", "Episodes a year", *headings(BY_SOURCE[1:])), by_source),
        ]
    )
