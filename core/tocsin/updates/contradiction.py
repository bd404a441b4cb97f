"""Whether an update contradicts the counts so far, rather than restating them."""

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.counts import Counts
from tocsin.counts.periods import Frequency
from tocsin.updates.merging import difference, names_of, spread
from tocsin.wording import counted, date_range, period_name, quoted

# In periods: how far back late reports still arrive in numbers, and a stretch to compare.
RECENT = {Frequency.DAILY: 56, Frequency.WEEKLY: 12, Frequency.MONTHLY: 4}
_STRETCH = {Frequency.DAILY: 28, Frequency.WEEKLY: 8, Frequency.MONTHLY: 6}
_FEWEST_IN_STRETCH, _FEWEST_IN_ALL = 5, 10  # changed counts; fewer are corrections
_LARGE = 0.25  # of the cases
_UNRELATED = 0.7  # the changes' roughness over the counts' own; unrelated counts give 1.4
_WIDESPREAD = 0.02  # of the stretches
_RECENT_RATIOS = (0.5, 5.0)  # late reports raise counts, and do not halve them
_EXAMPLES = 3


def contradiction(old: Counts, sent: Counts) -> list[str]:
    """What `sent` would change, in sentences; or none, if it only restates and corrects."""
    was, now = old.grids()["count"], spread(sent, names_of(old), old.dates)["count"]
    shared = ~np.isnan(was) & ~np.isnan(now)
    was, now = np.where(shared, was, 0), np.where(shared, now, 0)
    cut = max(len(old.dates) - RECENT[old.frequency], 0)
    past = _rewrites(was[:, :cut], now[:, :cut], _STRETCH[old.frequency])
    if not (past or _overturns(was[:, cut:], now[:, cut:])):
        return []
    revisions = difference(old, sent).revisions
    last = old.frequency.last_day(revisions["date"].max())
    largest = revisions.loc[(revisions["new"] - revisions["old"]).abs().nlargest(_EXAMPLES).index]
    examples = "; ".join(
        f"{f'{quoted(series)}, ' * bool(series)}{period_name(day, old.frequency)}: {a:,} to {b:,}"
        for series, day, a, b in largest.to_numpy(object)
    )
    among = f", in {revisions['series'].nunique():,} series" * bool(old.groups)
    return [
        f"It would change {len(revisions):,} of the {counted(int(shared.sum()), 'count')} that it "
        f"shares with the monitor, from {date_range(revisions['date'].min(), last)}{among}.",
        f"Their sum would go from {was.sum():,.0f} to {now.sum():,.0f}.",
        f"The largest changes: {examples}.",
    ]


def _rewrites(was: Floats, now: Floats, length: int) -> bool:
    change, size = now - was, np.maximum(was, now)
    if np.count_nonzero(change) < _FEWEST_IN_ALL:
        return False
    if np.abs(change).sum() > 2 * _LARGE * size.sum():  # also of rare cases, which fill no stretch
        return True

    def by_stretch(values: Floats | Flags) -> Floats:
        starts = np.arange(0, values.shape[1], length)
        return np.asarray(np.add.reduceat(np.abs(values), starts, axis=1, dtype=np.float64))

    def roughness(values: Floats) -> Floats:
        lag = 7 if length == _STRETCH[Frequency.DAILY] else 1
        steps = np.zeros_like(values)
        steps[:, lag:] = (values[:, lag:] - values[:, :-lag]) * (size[:, :-lag] > 0)
        return by_stretch(steps)

    cases = by_stretch(size)
    unlike = (by_stretch(change) > _LARGE * cases) | (
        roughness(change) > _UNRELATED * roughness(was)
    )
    found = int((unlike & (by_stretch(change != 0) >= _FEWEST_IN_STRETCH)).sum())
    compared = int(np.count_nonzero(cases))
    return found >= max(min(2, compared), _WIDESPREAD * compared)


def _overturns(was: Floats, now: Floats) -> bool:
    changed = was != now
    if changed.any(axis=0).sum() < _FEWEST_IN_ALL or changed.sum() < np.count_nonzero(was) / 2:
        return False
    ratio = np.median((now[changed] + 1) / (was[changed] + 1))
    return not _RECENT_RATIOS[0] < ratio < _RECENT_RATIOS[1]
