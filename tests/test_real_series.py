"""The defaults on real counts."""

from datetime import date

import tocsin
from tests.support import shared_file


def test_new_yorks_rise_is_flagged_by_17_march_2020():
    counts = tocsin.read(shared_file("data/series/nyc_ed_respiratory_65plus.csv"))
    result = tocsin.monitor(counts, baseline=("2016-01-01", "2019-12-31"), charts=["LR"])
    assert date(2020, 3, 1) <= result.episodes[-1].first_alarm <= date(2020, 3, 17)


def test_hurricane_maria_alarms_within_four_days():
    counts = tocsin.read(shared_file("data/series/puerto_rico_deaths.csv"))
    result = tocsin.monitor(counts, baseline=("2012-01-01", "2016-12-31"), until="2017-09-24")
    assert result.episodes[-1].last_alarm >= date(2017, 9, 20)
    assert result.status.state == "alarm"
