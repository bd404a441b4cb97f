"""Writes format_1_outputs/: exports of format 1, and what the code of that format made of them.

Run it only with that code, which `git archive 075fb26 core app` gives, first on PYTHONPATH:
python -m tests.monitors.make_outputs
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import tocsin
from tocsin_app.store.database import FORMAT, Database

STORE = Path(__file__).with_name("format_1.sqlite")
OUTPUTS = Path(__file__).with_name("format_1_outputs")
WARD, AREA, CLINIC = "Simulated ward", "Simulated area", "Simulated clinic"


def export_of(name):
    return OUTPUTS / f"{name.split()[-1]}.zip"


def year_more(counts):
    """The counts of 52 weeks before, again, past the next refit and with ten days doubled."""
    frame = counts.frame
    later = frame.assign(date=frame["date"] + pd.Timedelta(weeks=52))
    later = later[later["date"].between(frame["date"].max(), "2021-02-15", inclusive="right")]
    raised = later["date"].between("2021-01-20", "2021-01-29")
    return later.assign(count=later["count"] * (1 + raised))


def shown(monitors, name):
    """All that must never change. Its numbers are apart, to be compared within rounding."""
    opened, history = monitors.open(name), monitors.history(name)
    subject = opened.subject if FORMAT == "1" else opened.result
    results = [subject] if isinstance(subject, tocsin.Result) else list(subject.values())
    episodes = [each for result in results for each in result.episodes]
    exact = {
        "states": [result.status.state for result in results],
        "refits": [result.refits for result in results],
        "alarms": [
            np.flatnonzero(run.alarms).tolist() for each in results for run in each.charts.values()
        ],
        "episodes": [(e.onset, e.first_alarm, e.last_alarm, e.observed) for e in episodes],
        "recorded": history.episodes[
            ["series", "onset", "first_alarm", "last_alarm", "observed", "withdrawn", "decision"]
        ].to_numpy().tolist(),
        "alarms on record": history.alarms[["series", "date"]].to_numpy().tolist(),
        "decisions": history.decisions[["at", "by", "decision", "comment"]].to_numpy().tolist(),
    }  # fmt: skip
    numbers = [each.expected for each in episodes]
    for result in results:
        numbers += [*result.periods["expected"][::11], *(d.h for d in result.lead.designs)]
    return json.loads(json.dumps(exact, default=str)), [float(f"{n:.7g}") for n in numbers]


def _save_clinic(monitors):
    """With holidays, whose calendar the later method counts differently."""
    days = pd.date_range("2018-01-01", periods=800)
    means = 30 * np.exp(0.2 * np.cos(2 * np.pi * days.day_of_year / 365))
    frame = pd.DataFrame({"date": days, "count": np.random.default_rng(3).poisson(means)})
    counts, baseline = tocsin.read(frame), ("2018-01-01", "2019-12-31")
    result = tocsin.monitor(counts, baseline=baseline, charts="LR", holidays="BR")
    monitors.save(CLINIC, counts, result, by="tester", simulated=True)


if __name__ == "__main__":
    if FORMAT != "1":
        sys.exit(f"This is the code of format {FORMAT}. Run it with that of format 1.")
    from tocsin_app.saved import Monitors  # where that code has it

    with tempfile.TemporaryDirectory() as folder:
        store, found = Monitors(Database(Path(shutil.copy(STORE, folder)))), {}
        _save_clinic(store)
        for monitor in (WARD, AREA, CLINIC):
            export_of(monitor).write_bytes(store.export(monitor))
            before = shown(store, monitor)
            store.update(monitor, year_more(store.open(monitor).counts), by="tester")
            found[monitor] = {"before": before, "after": shown(store, monitor)}
    (OUTPUTS / "results.json").write_text(json.dumps(found) + "\n")
