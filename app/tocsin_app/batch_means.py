"""A batch is a count that covers several periods. Drawn as it came, it would look like a spike."""

import numpy as np
import pandas as pd

import tocsin
from tocsin.counts.batch_sums import as_means, holders

_SUMS = ["observed", "expected", "lower", "upper"]


def spread(periods: pd.DataFrame) -> pd.DataFrame:
    """Each batch as its mean, in every period that it covers. `reported` keeps its count."""
    sizes = periods["batch"].to_numpy(np.int64)
    source = holders(sizes)
    means = {name: as_means(periods[name].to_numpy(np.float64), sizes) for name in _SUMS}
    return periods.assign(
        **means, batch=sizes[source], reported=periods["observed"].to_numpy(np.float64)[source]
    )


def in_words(result: tocsin.Result) -> str:
    """How to read a chart of it, or "" if it has no batch."""
    if all((each["batch"] == 1).all() for each in (result.history, result.periods)):
        return ""
    return f"A count that covers several {result.frequency.units} is drawn as their mean."
