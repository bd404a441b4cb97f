"""CSV for the dashboard and the command line alike."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(frame: pd.DataFrame) -> str:
    """CSV in which no text can run as a spreadsheet formula. Numbers keep their sign."""
    safe = frame.rename(columns=_defuse)
    for name in safe.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[name] = safe[name].map(_defuse)
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def _defuse(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell
