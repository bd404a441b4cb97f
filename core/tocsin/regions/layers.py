"""Neighbourhoods of several layers, such as syndromes, that share a map but are never pooled."""

from collections.abc import Sequence

import numpy as np

from tocsin.regions.neighbourhoods import Neighbourhoods


def side_by_side(layers: Sequence[Neighbourhoods]) -> Neighbourhoods:
    """Rows run on from layer to layer. One with few places repeats a member, with no weight."""
    width = max(layer.members.shape[1] for layer in layers)
    members, weights, usual, first = [], [], [], 0
    for layer in layers:
        padding = ((0, 0), (0, width - layer.members.shape[1]))
        members.append(np.pad(layer.members + first, padding, mode="edge"))
        weights.append(np.pad(layer.weights, padding))
        usual.append(np.pad(layer.usual, padding, mode="edge"))
        first += len(layer.members)
    return Neighbourhoods(np.vstack(members), np.vstack(weights), np.vstack(usual))
