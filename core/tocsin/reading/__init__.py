"""Bytes → table → counts, with a note for each decision."""

from tocsin.reading.options import ReadOptions
from tocsin.reading.reader import read

__all__ = ["ReadOptions", "read"]
