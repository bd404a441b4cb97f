"""Real series, as they are and with simulated outbreaks added, and fourteen real epidemics."""

import importlib.util
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from types import ModuleType

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import SHARED, in_r, table

# Noufaily's settings. The last 26 weeks are left out of the fit, and added outbreaks with them.
FARRINGTON = """
suppressMessages(library(surveillance))
control <- list(
  range = (given$past + 1):length(given$counts), b = min((given$past - 4) %/% 52, 5), w = 3,
  noPeriods = 10, weightsThreshold = 2.58, pThresholdTrend = 1, pastWeeksNotIncluded = 26,
  thresholdMethod = "nbPlugin", limit54 = c(0, 4), alpha = 7 / 500, glmWarnings = FALSE
)
found <- farringtonFlexible(sts(given$counts, frequency = 52), control)
numbers <- c(found@control$mu0Vector, upperbound(found))
cat(replace(numbers, is.na(numbers), NaN))
"""


@cache
def scorer() -> ModuleType:
    """It comes with the series."""
    spec = importlib.util.spec_from_file_location("scorer", SHARED / "tools" / "panel.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def ours(counts: pd.DataFrame, baseline: tuple[str, str], **options: object) -> pd.DataFrame:
    return tocsin.monitor(counts, baseline=baseline, charts=["LR"], **options).to_frame()


class Farrington:
    """Its limits for a year come from the first counts given, which are the untouched ones."""

    def __init__(self) -> None:
        self._limits: dict[tuple[str, str], np.ndarray] = {}

    def __call__(self, counts: pd.DataFrame, baseline: tuple[str, str]) -> pd.DataFrame:
        later = counts[counts["date"] > baseline[1]].rename(columns={"count": "observed"})
        if baseline not in self._limits:
            values = [None if np.isnan(each) else each for each in counts["count"].astype(float)]
            found = in_r(FARRINGTON, {"counts": values, "past": len(counts) - len(later)})
            self._limits[baseline] = np.reshape(found, (2, -1))
        expected, limit = self._limits[baseline]
        return later.assign(expected=expected, alarm=later["observed"] > limit)


METHODS = {
    "Tocsin": lambda: ours,
    "Tocsin, static model": lambda: partial(ours, model="static"),
    "`farringtonFlexible`": Farrington,
}


def applies(method: str, counts: pd.DataFrame) -> bool:
    return METHODS[method] is not Farrington or counts["date"].diff().min().days == 7


def score(method: str, entry: dict) -> dict | None:
    counts = scorer().load(entry)
    if applies(method, counts):
        return scorer().score(counts, entry["years"], METHODS[method]())
    return None


def first_alarm(method: str, event: dict) -> str:
    counts = scorer().load(event)
    if not applies(method, counts):
        return "–"
    found = scorer().first_alarm(counts, event["from"], METHODS[method]())
    if pd.isna(found):
        return "**missed**"
    return str(found.date()) if found <= pd.Timestamp(event["by"]) else f"**{found.date()}**"


def run() -> str:
    events = pd.read_json(SHARED / "data" / "events.json", typ="series", convert_dates=False)
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for title, panel in scorer().panels().items():
            for method in METHODS:
                if all(scores := list(pool.map(partial(score, method), panel.values()))):
                    mean = pd.DataFrame(scores).mean()
                    caught = mean.drop(["episodes", "weeks", "off by"]).mean()
                    figures = f"{caught:.0f}", f"{mean['episodes']:.2f}", f"{mean['off by']:.1f}"
                    rows.append((title, method, *figures))
        alarms = [list(pool.map(partial(first_alarm, method), events)) for method in METHODS]
    by = [event["by"] for event in events]
    return "\n\n".join(
        [
            table(("Panel", "Method", "Caught, %", "Episodes a year", "Off by"), rows),
            table(("Epidemic", "Due by", *METHODS), zip(events.index, by, *alarms, strict=True)),
        ]
    )
