"""A part of a table's sum whose counts repeat themselves, which the other parts' changes hide."""

import numpy as np

from tocsin.counts.echoes import latest_echo, rounding_of
from tocsin.wholeness.doubt import Doubt
from tocsin.wholeness.vanishing import LEAST_SHARE, ByValue
from tocsin.wording import listed, quoted

_LAGS = 7
_SURPRISING = 13.0  # −ln of the chance; each of up to 33 parts is another try
_MOST_SHARE = 0.9  # beyond it the sum is stuck too, and says so itself


def stuck_parts(split: ByValue, day: int, settled: int) -> Doubt | None:
    periods = split.periods
    stop = periods.through(day)
    counts = split.counts[:, :stop][:, -2 * periods.frequency.per_year :].astype(np.float64)
    lately = counts[:, -periods.spanning(56, 8) :].sum(axis=1)
    shares, firsts = lately / max(lately.sum(), 1), {}
    for part in np.flatnonzero(shares >= LEAST_SHARE).tolist():
        own = counts[part]
        _, length = latest_echo(own, _LAGS, rounding_of(own), _SURPRISING)
        if length and periods.days[stop - length] > settled:
            firsts[part] = stop - length
    if not firsts or (share := shares[list(firsts)].sum()) > _MOST_SHARE:
        return None
    names, first = [quoted(split.values[part]) for part in firsts], max(firsts.values())
    return Doubt(
        f"the counts of {listed(names, 2)} repeat themselves",
        f"In {quoted(split.column)}, the counts of {listed(names, 5)} have only repeated earlier "
        f"ones since {periods.name(first)}. They are {share:.0%} of the sum, and no rise in them "
        "can be seen. Check that their export is not stuck, and send those dates again.",
    )
