"""What each mechanism of the default method is worth: the trial and the promise without it."""

from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.ablation.mechanisms import MECHANISMS, switched_off
from benchmarks.corpus import STEPS, tool
from benchmarks.false_alarms import one_baseline
from benchmarks.report import table
from benchmarks.rerunning import Fitted

ALL = "Nothing"
SCENARIOS = ("A, growing 5% a year", "A, a random walk of 20% a year")
BASELINES = 24


@cache
def corpus() -> list:
    return tool("trial").runs()


def frames_of(run) -> list[pd.DataFrame]:
    """As the trial's own detector gives them. A run's variants share one fit."""
    plain, *risen = (counts for _, counts, _ in run.variants())
    dates, first = run.table["date"], run.first
    baseline = (dates[0].date(), dates[first - 1].date())
    fitted = Fitted(run.table.assign(count=plain), baseline=baseline, refit_months=None)
    result = fitted.result
    frame = result.periods.set_index("date")[["expected"]].assign(alarm=result.lead.alarms)
    frames = [frame.assign(flagged=frame["alarm"])]
    for episode in result.episodes:
        frames[0].loc[pd.Timestamp(episode.first_alarm) : pd.Timestamp(episode.end), "flagged"] = (
            True
        )
    for counts in risen:
        monitored = pd.Series(counts, dates).reindex(frame.index).to_numpy()
        frames.append(frame.assign(alarm=fitted.run(monitored)[1].alarms, flagged=False))
    frames = [each.reindex(dates[first:]).reset_index() for each in frames]
    return [f.assign(alarm=f["alarm"].eq(True), flagged=f["flagged"].eq(True)) for f in frames]


def row(name: str) -> list[str]:
    trial, cells = tool("trial"), [name]
    with switched_off(MECHANISMS.get(name)):
        for step in STEPS.values():
            runs = [run for run in corpus() if run.step == step]
            summary = trial.summary(trial.scored(runs, map(frames_of, runs)))
            in_time = summary["in time"].split()[0]
            cells.append(f"{summary['caught']:.1f}, {summary['ordinary']:.2f}, {in_time}")
        for scenario in SCENARIOS:
            rates = [one_baseline(scenario, "default", n, rises=0)[0] for n in range(BASELINES)]
            cells.append(f"{1 / np.mean(rates):.0f}")
    return cells


def case_row(name: str) -> tuple[str, ...]:
    case = MECHANISMS[name].case
    assert case is not None
    with switched_off(MECHANISMS[name]):
        without = case()
    return name, str(case.__doc__), f"{case():,.3g}", f"{without:,.3g}"


def run() -> str:
    with ProcessPoolExecutor(2) as pool:
        rows = list(pool.map(row, [ALL, *(n for n, each in MECHANISMS.items() if each.is_scored)]))
        cases = list(pool.map(case_row, [name for name, each in MECHANISMS.items() if each.case]))
    header = ("Switched off", *STEPS, "Days per false alarm, growing", "Wandering")
    return "\n\n".join(
        [table(header, rows), table(("Mechanism", "Simulated case", "With it", "Without"), cases)]
    )
