"""Each method's statistic on a trial: never restarted, and 1 at the method's own limit."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.detection.trials import Trial
from benchmarks.rerunning import Fitted
from tocsin.baseline.calendar import is_holiday

DEFAULT, STATIC = "Tocsin", "Tocsin, static model"
OURS = {DEFAULT: {}, STATIC: {"model": "static"}}
FARRINGTON = "`farringtonFlexible`"
PEERS = {
    "`algo.cusum`": "cusum",
    "`glrnb`, negative binomial": "glr_negbin",
    "`glrnb`, quasi-Poisson": "glr_quasi",
    "`earsC` C1": "ears_c1",
    "`earsC` C2": "ears_c2",
    FARRINGTON: "farrington",
}


class Watch(NamedTuple):
    statistics: np.ndarray  # shaped like the trial's futures
    alarm_days: int  # in the quiet futures, with the method run as it comes


def watch_all(trials: Sequence[Trial], slow_too: int) -> list[dict[str, Watch]]:
    """Farrington is run on only the first `slow_too` trials."""
    theirs = peers(trials, slow_too)
    return [
        {name: ours(trial, **options) for name, options in OURS.items()} | others
        for trial, others in zip(trials, theirs, strict=True)
    ]


def arguments(trial: Trial, future: np.ndarray) -> tuple[pd.DataFrame, dict]:
    """For `tocsin.monitor`. But for the holidays, these are its defaults."""
    frame = pd.DataFrame({"date": trial.days, "count": np.append(trial.past, future)})
    end = trial.monitored[0] - pd.Timedelta(days=1)
    baseline = max(end - pd.Timedelta(days=1825), trial.days[0]).date(), end.date()
    return frame, {"baseline": baseline, "holidays": trial.holidays, "charts": ["LR"]}


def ours(trial: Trial, **options: object) -> Watch:
    frame, given = arguments(trial, trial.futures[0, 0])
    fitted = Fitted(frame, **given | options)
    alarm_days = sum(int(fitted.run(future)[1].alarms.sum()) for future in trial.futures[0])
    return Watch(np.apply_along_axis(fitted.statistic, 2, trial.futures), alarm_days)


def peers(trials: Sequence[Trial], slow_too: int) -> list[dict[str, Watch]]:
    names = [
        [name for name in PEERS if name != FARRINGTON or number < slow_too]
        for number in range(len(trials))
    ]
    with tempfile.TemporaryDirectory() as folder:
        given, answer = Path(folder, "trials.json"), Path(folder, "statistics.bin")
        given.write_text(json.dumps(list(map(_for_r, trials, names))))
        subprocess.run(["Rscript", Path(__file__).with_name("peers.R"), given, answer], check=True)
        with answer.open("rb") as numbers:

            def next_watch(trial: Trial) -> Watch:
                found = np.fromfile(numbers, count=trial.futures.size + 1)
                return Watch(found[:-1].reshape(trial.futures.shape), int(found[-1]))

            return [
                {name: next_watch(trial) for name in asked}
                for trial, asked in zip(trials, names, strict=True)
            ]


def _for_r(trial: Trial, names: list[str]) -> dict:
    period = (trial.days[1] - trial.days[0]).days
    days = trial.days.to_numpy().astype("datetime64[D]")
    return {
        "methods": [PEERS[name] for name in names],
        "daily": period == 1,
        "period_days": period,
        "year": trial.year,
        "weekday": trial.days.day_of_week.tolist(),
        "holiday": is_holiday(days, trial.holidays).tolist() if trial.holidays else False,
        "past": trial.past.tolist(),
        "futures": trial.futures.tolist(),
        "spans": trial.spans.tolist(),
    }
