"""Tables that leave the dashboard as files."""

from collections.abc import Callable, Iterable

import pandas as pd

import tocsin
from tocsin_app.assessments import kind_in_words

_WHOLE = ("observed", "lower", "upper")
TERM_COLUMNS = ["name", "estimate", "se", "p", "rate_ratio", "lower", "upper"]
EPISODE_COLUMNS = [
    "onset",
    "first_alarm",
    "last_alarm",
    "observed",
    "expected",
    "excess",
    "excess_percent",
    "agreeing",
    "end",
    "kind",
]


def template() -> pd.DataFrame:
    """Two weeks in the expected layout, with one unknown day."""
    counts = [31, 28, 35, 30, None, 24, 22, 33, 29, 27, 32, 30, 25, 21]
    return pd.DataFrame(
        {
            "date": pd.date_range("2024-01-01", periods=len(counts)),
            "count": pd.array(counts, dtype="Int64"),
            "population": 925_000,
        }
    )


def _records(items: Iterable[object], columns: list[str]) -> pd.DataFrame:
    rows = [[getattr(item, name) for name in columns] for item in items]
    return pd.DataFrame(rows, columns=columns)


def _episodes(result: tocsin.Result) -> pd.DataFrame:
    frame = _records(result.episodes, EPISODE_COLUMNS)
    return frame.assign(kind=frame["kind"].map(kind_in_words))


def whole_counts(nowcast: pd.DataFrame) -> pd.DataFrame:
    return nowcast.round(dict.fromkeys(_WHOLE, 0)).astype(dict.fromkeys(_WHOLE, "Int64"))


TABLES: dict[str, Callable[[tocsin.Result], pd.DataFrame]] = {
    "results": lambda result: result.to_frame(),
    "episodes": _episodes,
    "coefficients": lambda result: _records(result.baseline.terms, TERM_COLUMNS),
    "baseline": lambda result: result.history,
}
