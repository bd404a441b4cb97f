"""The classic CUSUM of Rossi, Lampugnani & Marchi (1999), as R's `algo.cusum` runs it."""

from tocsin.classic.chart import classic_cusum
from tocsin.classic.result import ClassicResult
from tocsin.classic.run import monitor_classic

__all__ = ["ClassicResult", "classic_cusum", "monitor_classic"]
