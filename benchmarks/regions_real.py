"""Japan's 47 prefectures: do four known outbreaks of EHEC alarm in time, and what else does?"""

from datetime import date

import numpy as np

import tocsin
from benchmarks.report import SHARED, table
from tocsin.counts.periods import DAYS_PER_YEAR

PEAKS = {
    "Kanagawa": date(2003, 9, 22),
    "Toyama": date(2011, 5, 2),
    "Hokkaido": date(2012, 8, 13),
    "Shizuoka": date(2014, 8, 4),
}


def run() -> str:
    counts = tocsin.read(SHARED / "data/series/japan_ehec_prefectures_weekly.csv.gz", group="group")
    regions = tocsin.monitor_groups(counts, baseline=("1999-04-05", "2002-12-29"), workers=2)
    others = [each for name in counts.groups for each in regions.episodes[name]]
    rows = []
    for name, peak in PEAKS.items():
        found = next((e for e in regions.episodes[name] if e.onset <= peak <= e.end), None)
        others = [each for each in others if each is not found]
        alarm = (found.first_alarm, found.observed, f"{found.expected:.0f}") if found else ("none",)
        rows.append((name, peak, *alarm))
    years = len(regions.dates) * 7 / DAYS_PER_YEAR
    gross = sum(each.observed >= max(4 * each.expected, 10) for each in others)
    delays = [regions[name].lead.designs[-1].delay for name in counts.groups]
    return (
        f"{table(('Prefecture', 'Peak week', 'First alarm', 'Cases', 'Expected'), rows)}\n\n"
        f"The prefectures had {len(others) / years:.1f} other episodes a year. Of those "
        f"{len(others)}, {gross} held ten cases or more and four times the expected number. With "
        f"the last fits, the rise that a prefecture looks for takes a median of "
        f"{np.median(delays):.0f} weeks to catch."
    )
