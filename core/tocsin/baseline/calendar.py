"""Public holidays, from the `holidays` package."""

import re
from functools import cache, lru_cache

import numpy as np

from tocsin.arrays import Flags
from tocsin.baseline.series import Days


@cache
def countries() -> dict[str, str]:
    """Names by ISO code."""
    from holidays.registry import COUNTRIES

    names = {
        code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()
    }
    return dict(sorted(names.items(), key=lambda item: item[1]))


def holiday_place(text: str) -> str:
    """A checked code such as "BR" or "US-NY"."""
    place = text.strip().upper()
    try:
        if place.partition("-")[0] not in countries():
            raise NotImplementedError
        _holidays_in(place, 2024)
    except NotImplementedError:
        raise ValueError(
            "give a country's ISO code, such as BR, or a state's, such as US-NY"
        ) from None
    return place


def is_holiday(dates: Days, place: str) -> Flags:
    if not len(dates):
        return np.zeros(0, dtype=bool)
    first, last = (day.item().year for day in (dates.min(), dates.max()))
    return np.isin(dates, np.concatenate([_holidays_in(place, y) for y in range(first, last + 1)]))


@lru_cache(maxsize=512)
def _holidays_in(place: str, year: int) -> Days:
    import holidays  # slow to load, and most analyses name no country

    country, _, state = place.partition("-")
    days = holidays.country_holidays(country, subdiv=state or None, years=year)
    return np.array(sorted(days), dtype="datetime64[D]")
