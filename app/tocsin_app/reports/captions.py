"""How to read a chart of counts, on a page or in a report."""

import pandas as pd

import tocsin
from tocsin.system.curve import has_batches
from tocsin.system.eras import eras_of
from tocsin.wording import listed, period_name
from tocsin_app.reports.formatting import period_span


def of_batches(result: tocsin.Result) -> str:
    if not has_batches(result):
        return ""
    return f"A count that covers several {result.frequency.units} is drawn as their mean."


def of_incomplete(tail: pd.DataFrame, frequency: tocsin.Frequency) -> str:
    first = period_name(tail["date"].iloc[0].date(), frequency)
    opening = f"From {first} on, reports are still coming and the bars are too low"
    if tail["estimate"].isna().all():
        return f"{opening}. There is too little history to say by how much."
    return (
        f"{opening}: the dashed line is what they should come to. "
        "Alarms compare the bars with what is expected by now, the dotted line."
    )


def of_borrowed_eras(result: tocsin.Result) -> str:
    """Charts mark only a series' own eras, so these are told in words."""
    if not (eras := [era for era in eras_of(result) if era.found_in]):
        return ""
    spans = [period_span(era.start, era.end, result.frequency) for era in eras]
    return (
        f"Left out of this series' fit, as abnormal in {eras[0].found_in}, whose model it borrows: "
        f"{listed(spans, 5)}."
    )
