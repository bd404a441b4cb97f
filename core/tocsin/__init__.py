"""Tocsin: an outbreak monitor that keeps the false-alarm rate it promises."""

from tocsin.baseline.diagnostics import Diagnostics
from tocsin.baseline.model import Baseline, Term
from tocsin.charts.catalogue import CHARTS, Chart
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import monitor
from tocsin.monitoring.settings import PAPER_PRESET, Settings
from tocsin.monitoring.status import Status
from tocsin.periods import Frequency
from tocsin.reading import read
from tocsin.thresholds.search import Design

__all__ = [
    "CHARTS",
    "PAPER_PRESET",
    "Baseline",
    "Chart",
    "ChartRun",
    "Counts",
    "Design",
    "Diagnostics",
    "Episode",
    "Frequency",
    "InputError",
    "Result",
    "Settings",
    "Status",
    "Term",
    "monitor",
    "read",
]
