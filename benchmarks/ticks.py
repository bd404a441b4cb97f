"""How often healthy counts earn their tick: real ordinary stretches, and large quiet systems."""

import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import chain

import numpy as np
import pandas as pd

import tocsin
from benchmarks.report import SHARED, table
from tests.simulated import draw
from tests.simulated_regions import as_counts, region_means
from tocsin.monitoring.replay import replay
from tocsin.progress import silently
from tocsin.status.assessment import URGENCY
from tocsin.updates.state import fits_of, method_of, resume

CORPUS = SHARED / "data" / "corpus"
SEED = 20
SYSTEMS, SERIES, LOOKS = 3, 500, 12
DAYS = pd.date_range("2018-01-01", periods=3 * 365 + 240)


def statuses(stretch: dict[str, str]) -> list[tocsin.Status]:
    """As they stood in each week, or on every third day, from up to five years before it."""
    counts = pd.read_csv(CORPUS / f"{stretch['source']}.csv.gz", parse_dates=["date"])
    start = pd.Timestamp(stretch["from"])
    own = counts["date"].between(start - pd.DateOffset(years=5), stretch["to"])
    counts = counts.loc[own & (counts["group"] == stretch["group"]), ["date", "count"]]
    baseline = counts["date"].min().date(), (start - pd.Timedelta(days=1)).date()
    result = tocsin.monitor(counts, baseline=baseline, charts=["LR"])
    days = result.periods.dropna()["date"].dt.date[:: 3 if result.frequency == "daily" else 1]
    return [replay(result, day).status for day in days]


def of_system(number: int) -> list[str]:
    """Saved once, and looked at every 20 days."""
    rng = np.random.default_rng([SEED, number])
    grid = draw(rng, region_means(rng.lognormal(0.5, 1.3, SERIES), DAYS), 30)
    baseline = DAYS[0].date(), DAYS[3 * 365 - 1].date()
    saved = tocsin.monitor_groups(as_counts(grid, DAYS), baseline=baseline, workers=1)
    method, fits = method_of(saved), fits_of(saved)
    return [
        resume(as_counts(grid[:, :end], DAYS[:end]), method, fits, silently).assessment
        for end in len(DAYS) - 20 * np.arange(LOOKS)
    ]


def _row(name: str, assessments: list[str]) -> tuple[str, ...]:
    found, size = Counter(assessments), len(assessments)
    return name, f"{size:,}", *(f"{found[each] / size:.1%}" for each in reversed(URGENCY))


def run() -> str:
    stretches = json.loads((CORPUS / "ordinary.json").read_text("utf-8")).values()
    rows = []
    with ProcessPoolExecutor(2) as pool:
        for kind in ("daily", "weekly"):
            own = [each for each in stretches if each["source"].endswith(kind)]
            found = [status.assessment for status in chain(*pool.map(statuses, own))]
            rows.append(_row(f"{len(own)} real {kind} series", found))
    found = list(chain(*map(of_system, range(SYSTEMS))))
    rows.append(_row(f"{SERIES} simulated quiet series, as a whole", found))
    return table(("Counts", "Dates", "Usual", "Cannot tell", "Too low", "Elevated", "Alarm"), rows)
