"""Simulated counts of syndromes in districts, short enough to be monitored quickly."""

import json

import numpy as np
import pandas as pd

DAYS = pd.date_range("2023-01-01", "2023-04-30")
DISTRICTS = [f"District {number}" for number in range(1, 21)]
QUICK = {"charts": ["LR"], "model": "static", "calibration": "independent", "refit_months": 0}


def crossed(syndromes, districts, days=DAYS):
    index = pd.MultiIndex.from_product(
        [syndromes, districts, days], names=["syndrome", "district", "date"]
    )
    counts = np.random.default_rng(1).poisson(12, len(index))
    return pd.DataFrame({"count": counts}, index=index).reset_index()


def district_map(districts):
    """Squares, five to a row, as GeoJSON."""
    features = []
    for place, name in enumerate(districts):
        y, x = divmod(place, 5)
        ring = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"name": name}, "geometry": shape})
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
