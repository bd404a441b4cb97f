"""The figure of docs/methods.md, and its numbers."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import tocsin
from benchmarks.detection.plots import LOOK
from benchmarks.report import DOCS
from benchmarks.scenarios import Scenario
from tests.simulated import frame_of, paper_means
from tocsin.wording import long_date

DAYS = pd.date_range("2019-01-01", "2023-12-31")
RISE = pd.date_range("2023-09-01", periods=42)
GREY, BLUE, RED = "#888888", "#0072b2", "#d55e00"


def simulated() -> pd.DataFrame:
    means = 2 * paper_means(DAYS) * np.where(DAYS.strftime("%m-%d") == "12-25", 0.5, 1)
    means *= np.where((DAYS >= "2020-04-01") & (DAYS < "2020-11-01"), 0.55, 1)
    means[DAYS.isin(RISE)] *= 1 + 0.8 * np.sin(np.linspace(0, np.pi, len(RISE))) ** 2
    return frame_of(Scenario().counts(np.random.default_rng(1), means[:, None])[:, 0], DAYS[0])


def draw(result: tocsin.Result) -> None:
    past, year, lead = result.history, result.periods, result.lead
    figure = Figure(figsize=(9, 7), layout="constrained")
    fit, counts, chart = figure.subplots(3)
    for fitted, colour, label in ((True, GREY, "Fitted"), (False, "#e69f00", "Set aside")):
        days = past[past["fitted"] == fitted]
        fit.plot("date", "observed", ".", data=days, color=colour, markersize=2, label=label)
    fit.plot("date", "expected", data=past, color=BLUE, linewidth=0.4, label="Expected, μ")
    counts.fill_between("date", "lower", "upper", data=year, color=BLUE, alpha=0.15, linewidth=0)
    counts.plot("date", "observed", data=year, color="#444444", linewidth=0.7, label="Observed")
    counts.plot("date", "expected", data=year, color=BLUE, label="Expected, with a 95% band")
    counts.plot("date", "observed", "^", data=year[lead.alarms], color=RED, label="Alarm")
    chart.plot(year["date"], lead.values, color="#444444", label="The higher of C and D")
    chart.axhline(lead.design.h, color=RED, linestyle="--", label="The threshold, h")
    chart.sharex(counts)
    titles = ("The baseline (simulated counts)", "The monitored year", "The lead chart")
    units = ("Cases a day", "Cases a day", "Evidence of a rise")
    for axes, title, unit in zip((fit, counts, chart), titles, units, strict=True):
        axes.set_title(title, loc="left")
        axes.set(ylabel=unit, ylim=(0, 1.15 * axes.get_ylim()[1]))
        axes.legend(loc="upper left", ncols=3, frameon=False)
    figure.savefig(DOCS / "images/worked.png", dpi=110)


def run() -> str:
    result = tocsin.monitor(simulated(), charts=["LR"])
    with mpl.rc_context(LOOK):
        draw(result)
    baseline, design = result.baseline, result.lead.design
    episode = max(result.episodes, key=lambda each: each.excess)
    first, last = max(baseline.dips, key=lambda days: days[1] - days[0])
    return (
        "These simulated counts are correlated from day to day. They halve each Christmas, fall by "
        "45% from April to October 2020, and have an outbreak of six weeks from "
        f"{long_date(RISE[0])}, which peaks at 80% over the usual count.\n\n"
        f"The fit sets aside {long_date(first)} to {long_date(last)}. It has "
        f"{baseline.columns.terms.describe()}, and φ = {baseline.phi:.0f}. For one false alarm in "
        f"500 days the simulation gives h = {design.h:.1f}, where assuming independent days would "
        f"give a single sum {design.if_independent.h:.1f}, and a false alarm every "
        f"{design.if_independent.arl0:.0f} days. The outbreak first alarms on "
        f"{long_date(episode.first_alarm)}. Its episode has {episode.observed:,} cases against "
        f"{episode.expected:,.0f} expected."
    )
