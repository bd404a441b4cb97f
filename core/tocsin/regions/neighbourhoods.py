"""Local statistics: a region and its nearest neighbours, weighted by distance, as one series."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tocsin.arrays import Floats, Ints

OVERLAP = 0.2  # neighbourhoods that correlate this much see the same outbreaks
_LEAST_KNOWN = 0.8  # of a neighbourhood's usual cases, for its count to be known


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """A row for each centre. The weights are scaled so that sums vary as Poisson counts do."""

    members: Ints  # rows of the regions, the centre first
    weights: Floats
    usual: Floats  # each member's mean count in the baseline

    @classmethod
    def around(cls, coordinates: Floats, usual: Floats, neighbours: int) -> "Neighbourhoods":
        north, east = np.radians(coordinates).T
        points = np.column_stack(
            [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        )
        ranks = list(range(1, min(neighbours + 1, len(points)) + 1))
        from scipy.spatial import KDTree  # slow to load

        distances, members = map(np.asarray, KDTree(points).query(points, ranks))
        # Of regions at one spot, the tree may not have put the centre first.
        for centre in np.flatnonzero(members[:, 0] != np.arange(len(points))).tolist():
            members[centre] = [centre, *(m for m in members[centre] if m != centre)][: len(ranks)]
        weights = np.exp(-((distances / np.maximum(distances[:, -1:], 1e-12)) ** 2) / 2)
        means = np.maximum(usual, 1e-6)[members]
        weights *= ((weights * means).sum(axis=1) / (weights**2 * means).sum(axis=1))[:, None]
        return cls(members, weights, means)

    def counts(self, centre: int, counts: Floats) -> Floats:
        """From a row for each member. A few unknown members are made up for in proportion."""
        weights = self.weights[centre]
        shares = weights * self.usual[centre] / (weights @ self.usual[centre])
        known = shares @ ~np.isnan(counts)
        total = weights @ np.nan_to_num(counts) / np.maximum(known, _LEAST_KNOWN)
        return np.where(known >= _LEAST_KNOWN, total.round(), np.nan)

    def correlation(self) -> sparse.csr_array:
        """That which sharing members brings."""
        loadings = self.weights * np.sqrt(self.usual)
        loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
        size, width = self.members.shape
        rows = np.repeat(np.arange(size), width)
        matrix = sparse.csr_array((loadings.ravel(), (rows, self.members.ravel())), (size, size))
        return sparse.csr_array(matrix @ matrix.T)

    def overlapping(self) -> list[Ints]:
        """For each centre, those whose alarms echo its own: itself too."""
        close = sparse.csr_array(self.correlation() >= OVERLAP)
        return [each.astype(np.int64) for each in np.split(close.indices, close.indptr[1:-1])]
