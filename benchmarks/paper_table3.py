"""Table 3 of Alencar, Ho & Albarracin (2015), from its own k and h."""

import numpy as np
import pandas as pd

from benchmarks.report import table
from tests.simulated import PAPER_PHI as PHI
from tests.simulated import paper_means
from tocsin import CHARTS, Chart
from tocsin.charts.scores import Scoring
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.year import DesignYear

TARGET = 500
ARL0_TOLERANCE, ARL1_TOLERANCE = 0.05, 0.03
SHIFTS = (1.25, 1.5, 1.75, 2.0)
PATH = pd.date_range("2011-01-01", periods=3650)

# k, h and ARL₁ at each shift, as published.
PUBLISHED = {
    "RS": ((0.6, 5.28, 9.30), (1.1, 3.20, 3.47), (1.5, 2.37, 2.02), (1.6, 2.22, 1.46)),
    "JK": ((0.4, 3.07, 10.66), (0.6, 2.20, 3.87), (1.0, 1.35, 2.29), (1.0, 1.35, 1.61)),
    "GN": ((0.3, 2.42, 9.43), (0.5, 1.56, 3.50), (0.8, 0.96, 2.05), (1.0, 0.70, 1.43)),
    "JG": ((0.5, 4.74, 8.76), (0.9, 2.97, 3.25), (1.2, 2.30, 1.89), (1.2, 2.30, 1.39)),
    "DR": ((0.5, 4.10, 8.84), (0.9, 2.46, 3.27), (1.2, 1.84, 1.90), (1.2, 1.84, 1.39)),
    "RY": ((-8.5, 26.4, 7.18), (-5.1, 15.64, 3.07), (-3.7, 13.3, 1.88), (-3.7, 13.3, 1.39)),
    "LR": ((-3.8, 11.90, 7.35), (-3.1, 8.92, 3.02), (-1.5, 5.56, 1.80), (-1.5, 5.56, 1.34)),
}


def _with_sinh(x, mean, scoring):
    phi = scoring.phi
    return np.sqrt(phi) * (np.sinh(np.sqrt(x / phi)) - np.sinh(np.sqrt(mean / phi)))


# The paper prints asinh, which Tocsin uses, but its thresholds fit sinh.
AS_RUN = {**CHARTS, "JK": Chart("JK", "JK with sinh", "", _with_sinh)}


def paper_path() -> DesignYear:
    """The paper's expected counts for ten years from 1 January 2011."""
    population = 925_000 + 30_000 * np.arange(len(PATH)) / 365.25  # inferred: none is published
    return DesignYear(paper_means(PATH, population), PHI)


def run_length(chain: Chain, k: float, h: float, shift: float) -> float:
    """The mean, from zero on the first day. The few runs that outlast the path end with it."""
    return 1 + float((1 - np.cumsum(chain.first_alarms(k, h, shift, 1)))[:-1].sum())


def reproduce() -> pd.DataFrame:
    path, rows = paper_path(), []
    first_year = DesignYear(path.means[:365], PHI)  # no rise goes unnoticed for longer
    for code, designs in PUBLISHED.items():
        quiet, risen = (Chain(year, AS_RUN[code], Scoring(PHI, 2.0)) for year in (path, first_year))
        rows += [
            (code, shift, k, h, run_length(quiet, k, h, 1.0), run_length(risen, k, h, shift), arl1)
            for shift, (k, h, arl1) in zip(SHIFTS, designs, strict=True)
        ]
    return pd.DataFrame(rows, columns=["chart", "shift", "k", "h", "arl0", "arl1", "published"])


def run() -> str:
    found = reproduce()
    off0 = (found["arl0"] / TARGET - 1).abs().max()
    off1 = (found["arl1"] / found["published"] - 1).abs().max()
    verdict = (
        f"The largest differences are {off0:.1%} from an ARL₀ of {TARGET}, "
        f"and {off1:.1%} from the published ARL₁."
    )
    if off0 > ARL0_TOLERANCE or off1 > ARL1_TOLERANCE:
        raise SystemExit(f"Table 3 is not reproduced. {verdict}")
    rows = [
        (AS_RUN[code].name, f"{shift - 1:.0%}", k, h, f"{arl0:.0f}", f"{arl1:.2f}", f"{paper:.2f}")
        for code, shift, k, h, arl0, arl1, paper in found.itertuples(index=False)
    ]
    header = ("Chart", "Rise", "k", "h", "ARL₀", "ARL₁", "Published ARL₁")
    return f"{table(header, rows)}\n\n{verdict}"
