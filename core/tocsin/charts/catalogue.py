"""A chart is a name and a score function. Everything else takes any chart."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from tocsin.arrays import Floats
from tocsin.charts import scores
from tocsin.charts.scores import Scoring


@dataclass(frozen=True)
class Chart:
    code: str
    name: str
    help: str
    score: Callable[[Floats, Floats, Scoring], Floats] = field(repr=False)
    centred: bool = field(default=False, repr=False)  # holds its own reference value: k is near 0
    tunable: bool = field(default=True, repr=False)  # if not, k is 0 and is not searched for


_SEVEN = (
    Chart(
        "RS",
        "Rossi",
        "Averages the standardised count and its square root. Made for Poisson counts.",
        scores.rossi,
    ),
    Chart(
        "JK",
        "Johnson–Kemp–Kotz",
        "Transforms counts so that they vary equally in the low and the high season.",
        scores.johnson_kemp_kotz,
    ),
    Chart(
        "GN",
        "Guan",
        "Compares the square roots of the observed and the expected count.",
        scores.guan,
    ),
    Chart(
        "JG",
        "Jørgensen",
        "Measures the excess in standard deviations. Quick to react to one high count.",
        scores.jorgensen,
    ),
    Chart(
        "DR",
        "Deviance residual",
        "Measures how poorly the baseline explains each count. The closest to normal.",
        scores.deviance,
    ),
    Chart(
        "RY",
        "Rogerson–Yamada",
        "Adds up cases above a level between the expected count and the rise to catch.",
        scores.rogerson_yamada,
        centred=True,
    ),
    Chart(
        "LR",
        "Likelihood ratio",
        "Adds up the evidence for the rise to catch. By default it also watches for a sudden "
        "surge, and for a departure from the recent past.",
        scores.likelihood_ratio,
        centred=True,
    ),
)

RARE_EVENTS = Chart(
    "RE",
    "Rare events",
    "Rogerson's chart for small counts: adds up cases, weighted to count alike in every season.",
    scores.rare_events,
    tunable=False,
)
# Its statistic is the highest of the LR charts for every Δ: see glr.py.
GLR = Chart(
    "GLR",
    "Generalised likelihood ratio",
    "Looks for a rise of any size, and estimates how large it is and when it began.",
    scores.likelihood_ratio,
    tunable=False,
)

CHARTS: Mapping[str, Chart] = MappingProxyType({chart.code: chart for chart in _SEVEN})
ALL_CHARTS: Mapping[str, Chart] = MappingProxyType({**CHARTS, "GLR": GLR, "RE": RARE_EVENTS})
