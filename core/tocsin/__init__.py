"""Tocsin: an outbreak monitor that keeps the false-alarm rate it promises."""

from tocsin.baseline.diagnostics import Diagnostics
from tocsin.baseline.model import Baseline, Term
from tocsin.charts.catalogue import CHARTS, Chart
from tocsin.counts import Counts, Reading
from tocsin.errors import InputError
from tocsin.monitoring.backtest_result import Backtest
from tocsin.monitoring.backtesting import backtest
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.outbreak import what_if
from tocsin.monitoring.outbreak_result import WhatIf
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import monitor
from tocsin.monitoring.settings import PAPER_PRESET, Settings
from tocsin.monitoring.status import Status
from tocsin.monitoring.study import design
from tocsin.monitoring.study_result import DesignStudy
from tocsin.periods import Frequency
from tocsin.reading import ReadOptions, read
from tocsin.thresholds.search import Design, Shortcut

__all__ = [
    "CHARTS",
    "PAPER_PRESET",
    "Backtest",
    "Baseline",
    "Chart",
    "ChartRun",
    "Counts",
    "Design",
    "DesignStudy",
    "Diagnostics",
    "Episode",
    "Frequency",
    "InputError",
    "ReadOptions",
    "Reading",
    "Result",
    "Settings",
    "Shortcut",
    "Status",
    "Term",
    "WhatIf",
    "backtest",
    "design",
    "monitor",
    "read",
    "what_if",
]
