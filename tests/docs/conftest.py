"""A reader's folder: the shipped data, and simulated stand-ins for "your own" files."""

import json
import os
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.support import CHECKOUT

DISTRICTS = {name: (-30 + at % 3, at // 3) for at, name in enumerate("ABCDE")}


@pytest.fixture(scope="session")
def readers_files(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("reader"), np.random.default_rng(1)
    shutil.copytree(CHECKOUT / "data", folder / "data")

    def counts(first, last, **labels):
        days = pd.date_range(first, last)
        return pd.DataFrame({"date": days, **labels, "count": rng.poisson(20, len(days))})

    admissions = counts("2019-01-01", "2024-06-30", ward="Ward 4", region="North")
    tables = {
        "admissions.csv": admissions[:-1],
        "today.csv": admissions[-3:],
        "visits.csv": pd.concat(counts("2023-01-01", "2024-06-30", district=d) for d in DISTRICTS),
        "cases.csv": pd.concat([admissions[["date"]][:30]] * 3).assign(
            diagnosis="J189", age=rng.integers(40, 99, 90)
        ),
        "people.csv": pd.DataFrame({"year": range(2019, 2025), "population": 100_000}),
        "operations.csv": pd.DataFrame({"age": 60, "died": rng.binomial(1, 0.05, 200)}),
    }
    for name, table in tables.items():
        table.to_csv(folder / name, index=False)
    outlines = [_square(name, *corner) for name, corner in DISTRICTS.items()]
    (folder / "districts.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": outlines})
    )
    return folder


@pytest.fixture
def readers_folder(readers_files, tmp_path, monkeypatch):
    """Each page starts afresh, with an empty store and no mail server."""
    monkeypatch.chdir(shutil.copytree(readers_files, tmp_path / "work"))
    for name in [name for name in os.environ if name.startswith("TOCSIN_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path / "store"))


def _square(name, x, y):
    ring = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}
