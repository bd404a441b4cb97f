"""A saved monitor offers a lasting step as a new level, on the worklist and the command line."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import tocsin
from tests.simulated import frame_of
from tocsin_app.cli import app
from tocsin_app.monitors import worklist
from tocsin_app.report import html_report

BASELINE = ("2018-01-01", "2019-12-31")
STEP = date(2020, 3, 1)


def simulate(seed, after_step):
    means = np.append(np.full(790, 100.0), 100 * np.asarray(after_step))
    return frame_of(np.random.default_rng(seed).poisson(means))


def save(monitors, frame):
    counts = tocsin.read(frame)
    run = tocsin.monitor_groups if counts.groups else tocsin.monitor
    result = run(counts, baseline=BASELINE, charts="LR")
    monitors.save("Ward", counts, result, by="tester")
    return result


def offered(monitors):
    signals = worklist.signals(monitors.database, monitors.overview())
    return [each for each in signals if each.kind == "new-level"]


def test_an_offer_comes_by_itself_and_goes_only_when_accepted(empty):
    frame = simulate(0, np.full(70, 1.5))
    save(empty, frame[:-40])
    assert offered(empty) == []

    empty.update("Ward", frame[-40:], by="tester")
    [signal] = offered(empty)
    assert (signal.since, signal.monitor.assessment) == (STEP, "alarm")

    worklist.acknowledge(empty.database, [signal.key], "", by="Ana")
    assert [each.acknowledged for each in offered(empty)] == [True]
    assert empty.open("Ward").result.settings.new_levels == ()

    empty.accept_level("Ward", str(signal.offer.since), by="Ana")
    assert offered(empty) == []
    assert empty.open("Ward").result.status.assessment == "usual"


def test_dismissing_the_episode_leaves_the_offer(empty):
    save(empty, simulate(0, np.full(70, 1.5)))
    for episode in empty.history("Ward").episodes["id"]:
        empty.decide("Ward", int(episode), "dismissed", "A new clinic", by="Ana")
    assert [each.since for each in offered(empty)] == [STEP]


def groups(**after_step):
    return pd.concat(
        simulate(seed, factors).assign(group=name)
        for seed, (name, factors) in enumerate(after_step.items())
    )


def test_a_step_in_every_series_is_one_offer(empty):
    regions = save(empty, groups(North=np.full(70, 1.5), South=np.full(70, 1.5)))
    assert [(each.series, each.since) for each in offered(empty)] == [("Total", STEP)]
    assert "“Total”: Counts have stayed at a steady higher level" in regions.summary()
    assert "steady higher level since 1 March 2020" in html_report(regions, "Ward")


def test_the_offer_of_one_series_names_the_alarms_that_it_could_end(empty):
    save(empty, groups(North=np.full(70, 1.5), South=1.025 ** np.arange(70)))
    [signal] = offered(empty)
    assert signal.series == "North"
    assert "could also end the alarm in “Total” and “South”" in signal.offer.caution


@pytest.mark.usefixtures("desk")
def test_the_command_line_says_how_to_accept():
    simulate(0, np.full(70, 1.5)).to_csv("ward.csv", index=False)
    saving = ["save", "My ward", "ward.csv", "--baseline", ":".join(BASELINE), "--charts", "LR"]
    for arguments in (saving, ["monitors"]):
        assert (
            "run: tocsin new-level 'My ward' 2020-03-01"
            in CliRunner().invoke(app, arguments).output
        )
