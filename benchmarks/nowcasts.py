"""Nowcasts of real late reports against what came, and their speed beside R's."""

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import SHARED, in_r, seconds, table
from tests.simulated_reports import report

CASES = {  # by file: a name, the days of the nowcasts, the window, and the ages that are scored
    "germany_covid_hospitalisations_daily":
        ("Germany, COVID-19", ("2021-12-01", "2022-04-29", "D"), 7, (0, 7)),
    "puerto_rico_dengue_weekly":
        ("Puerto Rico, dengue", ("2000-01-03", "2010-05-31", "7D"), 1, (0, 1, 2)),
    "germany_hus_2011_daily": ("Germany, HUS", ("2011-06-02", "2011-06-19", "D"), 7, (0, 7)),
}  # fmt: skip
LONGEST = 15
IN_R = """
suppressMessages(library(surveillance))
cases <- data.frame(dHospital = as.Date(given$date), dReport = as.Date(given$reported))
now <- max(cases$dReport)
prior <- structure("poisgamma", mean.lambda = 30, var.lambda = 900)
invisible(capture.output(took <- system.time(found <- nowcast(
  now, seq(now - given$longest + 1, now, by = 1), cases, method = given$method,
  D = given$longest, control = list(N.tInf.max = 300, N.tInf.prior = prior)
))[["elapsed"]]))
cat(took, sum(upperbound(found), na.rm = TRUE))
"""


def scores() -> str:
    rows = []
    for file, (name, (first, last, step), window, ages) in CASES.items():
        counts = tocsin.read(SHARED / f"data/late/{file}.csv", reported="reported")
        truth = counts.frame.set_index("date")["count"].rolling(window).sum()
        days = pd.date_range(first, last, freq=step)
        frames = [tocsin.nowcast(counts, day.date(), window).to_frame() for day in days]
        for age in ages:
            made = pd.DataFrame([frame.iloc[-1 - age] for frame in frames]).set_index("date")
            came = truth[made.index]
            errors = (
                f"{(made[each] - came).abs().mean():,.1f}" for each in ("observed", "estimate")
            )
            covered = came.between(made["lower"], made["upper"]).mean()
            rows.append(
                (name, len(days), window, age, f"{came.mean():,.0f}", *errors, f"{covered:.0%}")
            )
    header = ("Reports", "Nowcasts", "Window", "Age", "Mean count")
    return table((*header, "Raw count's error", "Nowcast's error", "Covered"), rows)


def speed() -> str:
    rng, days = np.random.default_rng(1), pd.date_range("2021-01-01", periods=365)
    cells = report(rng, rng.poisson(30, len(days)), days)
    rows, delays = (np.repeat(each.ravel(), cells.ravel()) for each in np.indices(cells.shape))
    reported = days[rows] + pd.to_timedelta(np.minimum(delays, LONGEST), "D")
    cases = pd.DataFrame({"date": days[rows], "reported": reported})[reported <= days[-1]]

    def ours() -> float:
        found = tocsin.nowcast(tocsin.read(cases, layout="cases", reported="reported"))
        return found.to_frame()["estimate"].tail(LONGEST).sum()

    estimate, took = ours(), seconds(ours)
    found = [("Tocsin, with reading", f"{took:.2f} s", "", f"{estimate:.0f}")]
    for method in ("bayes.trunc", "lawless"):
        given = cases.astype(str).to_dict("list") | {"longest": LONGEST, "method": method}
        theirs, total = in_r(IN_R, given)
        found.append(
            (f"`nowcast`, {method}", f"{theirs:.2f} s", f"{took / theirs:.3f}", f"{total:.0f}")
        )
    header = ("Nowcast", "Time", "Tocsin's over it", f"The last {LONGEST} days")
    return f"{table(header, found)}\n\nThose days really had {cells[-LONGEST:].sum()} cases."


def run() -> str:
    return f"{scores()}\n\n{speed()}"
