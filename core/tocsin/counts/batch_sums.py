"""Counts that cover several periods. The periods before such a count's own are unknown.

Each array has a row a series and a column a period. `batch` is how many periods a count covers.
"""

import numpy as np

from tocsin.arrays import Flags, Floats, Ints

_NEAR = 0.1  # of their days, by which a sum may be longer or shorter than its weeks or months


def last_before(flags: Flags) -> Ints:
    """For each period, the latest earlier one that is flagged, or −1."""
    latest = np.maximum.accumulate(np.where(flags, np.arange(flags.shape[-1]), -1), axis=-1)
    return np.concatenate([np.full_like(latest[..., :1], -1), latest[..., :-1]], axis=-1)


def carried(batch: Floats | Ints) -> Flags:
    """The periods whose cases a later count holds."""
    periods = np.arange(batch.shape[1])
    firsts = periods - np.nan_to_num(batch, nan=1) + 1
    earliest = np.minimum.accumulate(firsts[:, ::-1], axis=1)[:, ::-1]
    return np.pad(earliest[:, 1:] <= periods[:-1], ((0, 0), (0, 1)))


def holders(batch: Ints) -> Ints:
    """For each period of one series, the period whose count holds its cases."""
    holder = np.arange(len(batch))
    for last in np.flatnonzero(batch > 1).tolist():
        holder[max(last + 1 - batch[last], 0) : last] = last
    return holder


def as_means(sums: Floats, batch: Ints | None) -> Floats:
    """Each batch shared evenly among its periods, which are the same for all the series.

    `batch` may begin earlier than the sums, but ends with them.
    """
    if batch is None or not (batch > 1).any():
        return sums
    batch = batch[-sums.shape[-1] :]
    return (sums / batch)[..., holders(batch)]


def added_up(counts: Floats, batch: Floats) -> tuple[Floats, Floats]:
    """The counts and batches of the series' sum, which is known where none has cases to come."""
    waiting = carried(batch)
    own = np.where(waiting, 0, counts).sum(axis=0)
    ends = np.flatnonzero(~waiting.any(axis=0))
    starts = np.append(0, ends[:-1] + 1)
    sums, lengths = np.full(len(own), np.nan), np.ones(len(own))
    sums[ends], lengths[ends] = np.add.reduceat(own, starts), ends - starts + 1
    return sums, np.where(np.isnan(sums), 1, lengths)


def in_longer_periods(counts: Floats, batch: Floats, starts: Ints) -> tuple[Floats, Floats]:
    """Days summed from each of `starts` to the next. A batch goes to the period that it ends in.

    A period whose counts cover too few days or too many is carried into the next.
    """
    waiting = carried(batch)
    sums = np.add.reduceat(np.where(waiting, 0, counts), starts, axis=1)
    covered = np.add.reduceat(np.where(waiting, 0, batch), starts, axis=1)
    lengths = np.diff(starts, append=counts.shape[1])
    longer, batches = np.full(sums.shape, np.nan), np.ones(sums.shape)
    pending = np.zeros((4, len(counts)))
    for at, length in enumerate(lengths):
        pending += np.broadcast_arrays(sums[:, at], covered[:, at], length, 1)
        cases, days, due, periods = pending
        done = (np.abs(days - due) < _NEAR * due) & (covered[:, at] > 0) & ~np.isnan(cases)
        longer[done, at], batches[done, at] = cases[done], periods[done]
        pending[:, done | np.isnan(cases)] = 0
    return longer, batches
