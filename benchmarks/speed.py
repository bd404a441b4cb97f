"""What a user waits on, beside R's LRCUSUM.runlength or beside pandas."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import CHECKOUT, in_fresh_process, in_r, seconds, table
from tests.simulated import PAPER_PHI, draw, paper_means, plain_cusum
from tocsin import CHARTS
from tocsin.charts.scores import Scoring
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.year import DesignYear

MEANS = paper_means(pd.date_range("2011-01-01", "2011-12-31"))
SHIFT, H = 1.5, 4.0
SIMULATED_YEARS, AT_A_TIME = 400_000, 20_000
EXAMPLE = "data/sao_paulo_simulated.csv"
PEER = """
density <- function(y, size, mu, log = FALSE) dnbinom(y, mu = mu, size = given$phi, log = log)
means <- rbind(given$means)
runlength <- surveillance::LRCUSUM.runlength
time <- system.time(capture.output(found <- runlength(
  mu = means, mu0 = means, mu1 = given$shift * means, h = given$h, dfun = density,
  n = rep(150, 365), g = 20
)))
cat(time[["elapsed"]], tail(found$cdf, 1))
"""


def chance_of_alarm() -> float:
    """From the means alone: nothing is kept between calls."""
    chain = Chain(DesignYear(MEANS, PAPER_PHI), CHARTS["LR"], Scoring(PAPER_PHI, SHIFT))
    return float(chain.first_alarms(0, H, 1.0, years=1).sum())


def simulated_chance() -> float:
    rng, means, alarmed = np.random.default_rng(1), MEANS[:, None], 0
    shrinkage = np.log1p((SHIFT - 1) * means / (PAPER_PHI + means))
    for _ in range(SIMULATED_YEARS // AT_A_TIME):
        counts = draw(rng, means, PAPER_PHI, (len(means), AT_A_TIME))
        steps = counts * np.log(SHIFT) - (counts + PAPER_PHI) * shrinkage
        alarmed += plain_cusum(steps, H)[0].any(axis=0).sum()
    return alarmed / SIMULATED_YEARS


def analysis() -> tuple[float, float]:
    """The first call in a process, and later ones."""
    import tocsin
    from tocsin_app.examples import EXAMPLES

    example = EXAMPLES["sao-paulo"]

    def analyse() -> object:
        return tocsin.monitor(tocsin.read(example.path), baseline=example.baseline)

    return seconds(analyse, repeats=1), seconds(analyse)


def started(program: str, *arguments: str) -> float:
    command = [Path(sys.executable).with_name(program), *arguments]
    return seconds(lambda: subprocess.run(command, capture_output=True, check=True, cwd=CHECKOUT))


def run() -> str:
    from benchmarks import page_speed  # late: it must not warm up the analysis's fresh process

    given = {"means": MEANS.tolist(), "phi": PAPER_PHI, "shift": SHIFT, "h": H}
    peer, peers_chance = np.median([in_r(PEER, given) for _ in range(3)], axis=0)
    chance, evaluation = chance_of_alarm(), seconds(chance_of_alarm, repeats=21)
    (first, later), peak = in_fresh_process(analysis)
    opening, change = page_speed.measure()
    bare = started("python", "-c", f"import pandas; pandas.read_csv({EXAMPLE!r})")
    command = started("tocsin", "monitor", EXAMPLE, "--baseline=2006-01-01:2010-12-31")
    times = [
        ("`LRCUSUM.runlength`, g = 20", f"{peer:.2f} s", "", ""),
        (
            "The same run length by Tocsin",
            f"{1000 * evaluation:.1f} ms",
            f"1/{peer / evaluation:,.0f}",
            "at most 1/500",
        ),
        ("The default analysis", f"{later:.2f} s", f"{later / peer:.2f}", "under 0.5"),
        ("… as a process's first call", f"{first:.2f} s", f"{first / peer:.2f}", "under 0.5"),
        ("From opening the page to its figures", f"{opening:.2f} s", "", "3 s"),
        ("From changing a setting to new figures", f"{change:.2f} s", "", "2 s"),
        ("`tocsin --help`", f"{started('tocsin', '--help'):.2f} s", "", "0.5 s"),
        ("Starting Python, and reading the example with pandas", f"{bare:.2f} s", "", ""),
        ("`tocsin monitor` on the example", f"{command:.2f} s", f"{command / bare:.1f}", "under 3"),
    ]
    truth = simulated_chance()
    error = (truth * (1 - truth) / SIMULATED_YEARS) ** 0.5
    return (
        f"{table(('Work', 'Time', 'Over its peer’s', 'Target'), times)}\n\n"
        f"The chance is {truth:.4f} ± {error:.4f} in {SIMULATED_YEARS:,} simulated years. Tocsin "
        f"gives {chance:.4f}, and R {peers_chance:.4f}. The analysis peaks at {peak:.0f} MB."
    )
