"""A year of the GLR chart with the counts needed to alarm, beside R's glrnb."""

import numpy as np
import pandas as pd

from benchmarks.report import in_r, seconds, table
from tests.simulated import PAPER_PHI, draw, paper_means
from tocsin.charts.glr import run_glr

H = 3.0  # glrnb takes the cube of the time between alarms: at h = 7 it ran for over six minutes
PEER = """
series <- surveillance::sts(observed = given$counts, frequency = 365)
control <- with(given, list(range = 1:365, mu0 = means, alpha = alpha, c.ARL = h, ret = "cases"))
cat(system.time(surveillance::glrnb(series, control))[["elapsed"]])
"""


def run() -> str:
    means = paper_means(pd.date_range("2011-01-01", periods=365))
    counts = draw(np.random.default_rng(1), means, PAPER_PHI)
    ours = seconds(lambda: run_glr(counts, means, np.full(365, PAPER_PHI), np.full(365, H)))
    given = {"counts": counts.tolist(), "means": means.tolist(), "alpha": 1 / PAPER_PHI, "h": H}
    [peer] = in_r(PEER, given)
    row = (f"{1000 * ours:.0f} ms", f"{peer:.1f} s", f"{peer / ours:,.0f}")
    return table(("Tocsin", "glrnb", "Times as fast"), [row])
