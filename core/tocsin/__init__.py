"""Tocsin: an outbreak monitor that keeps the false-alarm rate it promises.

docs/api.md lists what is public. Every submodule is internal.
"""

from tocsin.baseline.diagnostics import Diagnostics
from tocsin.baseline.model import Baseline
from tocsin.breakdowns import Breakdown, breakdown
from tocsin.charts.catalogue import ALL_CHARTS, CHARTS, Chart
from tocsin.classic import ClassicResult, classic_cusum, monitor_classic
from tocsin.counts import Counts, Reading
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import monitor
from tocsin.monitoring.settings import PAPER_PRESET, RARE_EVENTS_PRESET, Settings
from tocsin.nowcasting import Nowcast, nowcast
from tocsin.proportions import CountDesign, ProportionChart, design_cusum, monitor_proportion
from tocsin.reading import ReadOptions, read
from tocsin.regions import Regions, monitor_groups
from tocsin.status.check import Check
from tocsin.status.season import Season
from tocsin.status.status import Status
from tocsin.studies.backtest import backtest
from tocsin.studies.backtest_result import Backtest
from tocsin.studies.design import design
from tocsin.studies.design_result import DesignStudy
from tocsin.studies.what_if import what_if
from tocsin.studies.what_if_result import WhatIf
from tocsin.thresholds.search import Design

__all__ = [
    "ALL_CHARTS",
    "CHARTS",
    "PAPER_PRESET",
    "RARE_EVENTS_PRESET",
    "Backtest",
    "Baseline",
    "Breakdown",
    "Chart",
    "ChartRun",
    "Check",
    "ClassicResult",
    "CountDesign",
    "Counts",
    "Design",
    "DesignStudy",
    "Diagnostics",
    "Episode",
    "Frequency",
    "InputError",
    "Nowcast",
    "ProportionChart",
    "ReadOptions",
    "Reading",
    "Regions",
    "Result",
    "Season",
    "Settings",
    "Status",
    "WhatIf",
    "backtest",
    "breakdown",
    "classic_cusum",
    "design",
    "design_cusum",
    "monitor",
    "monitor_classic",
    "monitor_groups",
    "monitor_proportion",
    "nowcast",
    "read",
    "what_if",
]
