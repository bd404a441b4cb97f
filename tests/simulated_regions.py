"""Simulated regions on a square grid."""

import numpy as np
import pandas as pd

import tocsin
from tests.simulated import paper_means

SIX_YEARS = pd.date_range("2006-01-01", "2011-12-31")


def names(size):
    return [f"Region {number}" for number in range(size)]


def places(size):
    side = int(np.ceil(size**0.5))
    return {name: (n // side / 10, n % side / 10) for n, name in enumerate(names(size))}


def region_means(sizes, days=SIX_YEARS):
    """A row a region, with these mean counts and the paper's season."""
    shape = paper_means(days)
    return np.outer(sizes, shape / shape.mean())


def as_counts(grid, days=SIX_YEARS):
    grids = {"count": np.asarray(grid, dtype=float)}
    made = tocsin.Counts.from_grids(days, tocsin.Frequency.DAILY, names(len(grid)), grids)
    return tocsin.Counts(made.frame, made.frequency, coordinates=places(len(grid)))
