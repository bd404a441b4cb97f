"""`breakdown`: each value's part of an episode, against its share of earlier, ordinary periods."""

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats
from tocsin.breakdowns.chance import FEWEST_STRETCHES
from tocsin.breakdowns.headline import headline_of
from tocsin.breakdowns.result import Breakdown
from tocsin.breakdowns.shares import shares_of
from tocsin.breakdowns.splits import splits_of
from tocsin.counts import Counts
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result
from tocsin.notes import ranked, routine
from tocsin.nouns import DEFAULT_NOUN, how_many
from tocsin.reading import read
from tocsin.wording import counted, date_range, listed, quoted

_USUAL_PERIODS = {Frequency.DAILY: 365, Frequency.WEEKLY: 104, Frequency.MONTHLY: 36}
_USUAL_CASES = 300  # a thin series looks further back for them
_FEWEST_USUAL_CASES = 20
# Of episodes that are spread as usual. Half the 5% allowed, as real shares have longer tails.
FALSE_CLAIMS = 0.025


def breakdown(
    counts: Counts | pd.DataFrame, result: Result, episode: Episode | None = None
) -> Breakdown:
    """Which groups, and which values of the file's other columns, carry an episode's excess.

    `result` is of `counts`, or is one series of their `Regions`.
    `episode` defaults to the latest.
    """
    episode = _chosen(result, episode)
    periods = pd.concat([result.history, result.periods], ignore_index=True)
    splits, notes = splits_of(counts if isinstance(counts, Counts) else read(counts), periods)
    observed, noun = periods["observed"].to_numpy(), result.settings.counted or DEFAULT_NOUN
    during = _within(periods, episode.onset, episode.end) & ~np.isnan(observed)
    # The episode's own total, which the periods' may miss if it began within the baseline.
    expected = np.where(during, periods["expected"], 0)
    expected *= episode.expected / expected.sum()
    ordinary, used = _ordinary(periods, result, episode), np.zeros(len(periods), dtype=bool)
    found, unknown = [], []
    for split in splits:
        described = split.counts.sum(axis=0)
        usual = _latest(ordinary & ((described > 0) | (observed == 0)), described, result.frequency)
        # Cases that are not described take their part of the expected count with them.
        part = np.divide(described, observed, out=np.ones(len(observed)), where=observed > 0)
        due, cases = float(expected @ part), int(described[during].sum())
        if not _are_enough(usual, described) or cases <= due:
            unknown.append(quoted(split.column))
            continue
        found.append(shares_of(split, during, usual, due, FALSE_CLAIMS / len(splits)))
        used |= usual
        if cases < episode.observed:
            notes.append(
                f"{quoted(split.column)} is kept for {cases:,} of the episode's "
                f"{how_many(episode.observed, noun)}, and its figures are of those alone."
            )
    if unknown and found:
        notes.append(f"Too little is known of {listed(unknown)}, before the onset or since.")
    if found:
        notes.append(_on_usual(periods["date"][used], result.frequency))
    headline = headline_of(found, unknown, noun)
    return Breakdown(episode, headline, ranked(notes), _shares=tuple(found))


def _chosen(result: Result, episode: Episode | None) -> Episode:
    if not isinstance(result, Result):
        raise InputError('An episode is of one series. Choose it, as in regions["Total"].')
    if not result.episodes:
        raise InputError("The result has no episode, so there is no excess to break down.")
    if episode is not None and episode not in result.episodes:
        raise InputError("The episode is not this result's. Give one of its episodes.")
    return episode or result.episodes[-1]


def _within(periods: pd.DataFrame, first: object, last: object) -> Flags:
    return periods["date"].between(str(first), str(last)).to_numpy()


def _ordinary(periods: pd.DataFrame, result: Result, episode: Episode) -> Flags:
    """Known, before the onset, and in no abnormal era, excluded range or earlier episode."""
    found = (periods["date"] < pd.Timestamp(episode.onset)) & periods["observed"].notna()
    ordinary = found.to_numpy() & np.append(result.history["fitted"], [True] * len(result.periods))
    earlier = result.episodes[: result.episodes.index(episode)]
    for first, last in [*((each.onset, each.end) for each in earlier), *result.settings.exclude]:
        ordinary &= ~_within(periods, first, last)
    return np.asarray(ordinary)


def _latest(ordinary: Flags, cases: Floats, frequency: Frequency) -> Flags:
    def later(values: Floats) -> Floats:
        return np.asarray(np.cumsum(values[::-1])[::-1] - values)

    recent = later(ordinary.astype(np.float64)) < _USUAL_PERIODS[frequency]
    return ordinary & (recent | (later(ordinary * cases) < _USUAL_CASES))


def _are_enough(usual: Flags, cases: Floats) -> bool:
    return bool(usual.sum() >= FEWEST_STRETCHES and cases[usual].sum() >= _FEWEST_USUAL_CASES)


def _on_usual(dates: "pd.Series[pd.Timestamp]", frequency: Frequency) -> str:
    span = date_range(dates.min().date(), frequency.last_day(dates.max().date()))
    return routine(
        f"Usual shares are those of {counted(len(dates), f'ordinary {frequency.unit}')} "
        f"before the onset, from {span}."
    )
