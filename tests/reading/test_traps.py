"""Tables with known counts, built from random mixes of the traps that real files hold."""

import json
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd

import tocsin

AREAS = ["Northolm", "Southey", "Eastwick", "Westray", "Skerry"]
UNKNOWN_NAMES = {"count": "nemocní", "area": "kraj"}


class Maker:
    """`causes` has the words of each refusal that its file may rightly get, and the answer."""

    def __init__(self, seed):
        self.rng, self.causes, self.options, self.title = np.random.default_rng(seed), {}, {}, ""

    def chance(self, share=0.3):
        return self.rng.random() < share

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def file(self, frame):
        if not self.title and self.chance(0.15):
            return frame.to_json(orient="records").encode()
        if not self.title and self.chance(0.15):
            return json.dumps({"result": {"records": frame.to_dict("records")}}).encode()
        title = self.title or self.pick(
            "", "", "# made=today, by=us, a, b, c, d, e, f, g, h, i, j, k, l\n"
        )
        return (title + frame.to_csv(index=False, sep=self.pick(",", ";", "\t"))).encode()

    def table(self):
        weeks = int(self.rng.integers(14, 60))
        starts = pd.date_range("2022-10-03", periods=weeks, freq="7D")
        areas = AREAS[: self.pick(1, 3, 4, 5)]
        means = self.pick(8, 60, 900) * np.array([1, 0.8, 0.5, 0.3, 0.03])[: len(areas)]
        wide = pd.DataFrame(self.rng.poisson(means, (weeks, len(areas))), starts, areas)
        truth = wide.sum(axis=1)
        if len(areas) > 1 and self.chance(0.6):
            wide, truth = self._with_totals(wide)
        frame = (
            wide.rename_axis(index="start", columns="area").stack().rename("count").reset_index()
        )
        if self.chance(0.15):
            early = frame.assign(count=self.rng.binomial(frame["count"], 0.6), delay=0)
            frame = pd.concat([early, frame.assign(delay=7)])
            self.causes["revisions"] = {"repeated": "last"}
        elif self.chance(0.1):
            frame = pd.concat([frame, frame[-2 * len(wide.columns) - 1 :]])
            self.causes["set repeated dates to last"] = {"repeated": "last"}
        frame = self._dated(self._with_codes(frame.reset_index(drop=True)))
        if self.chance():
            flags = np.where(frame.index > 0.8 * len(frame), self.pick(" p", "*", " (e)"), "")
            frame["count"] = frame["count"].astype(str) + flags
        if self.chance():
            frame = frame.drop(columns="cases_estimated", errors="ignore").rename(
                columns=UNKNOWN_NAMES
            )
            self.causes["Name the count column"] = {"count": "nemocní"}
        else:
            frame = frame.rename(columns={"count": self.pick("cases", "Deaths", "casos")})
        if len(areas) > 1 and self.chance(0.5):
            self.options["group"] = "area" if "area" in frame else "kraj"
        return self.file(frame), truth

    def _with_totals(self, wide):
        total, kind = wide.sum(axis=1), self.pick("named", "nation", "nested", "overlap", "near")
        if kind == "nested":
            inner = wide.iloc[:, :2]
            wide = pd.concat(
                [total.rename("Veland"), inner.sum(axis=1).rename("Uplands"), wide], axis=1
            )
        elif kind == "overlap":
            total = total + self.rng.poisson(0.5 * total.mean(), len(total))
            wide = wide.assign(**{self.pick("all", "All causes", "Total"): total})
        elif kind == "near" and "Skerry" in wide:
            wide = wide.assign(Veland=total - wide["Skerry"])
        else:
            wide = wide.assign(**{"Total" if kind == "named" else "Veland": total})
        return wide, total

    def _with_codes(self, frame):
        codes = {
            "obec": 554321,
            "verze": 1,
            "okres": 7100 + pd.factorize(frame["area"])[0] * 7,
            "mesic": frame["start"].dt.strftime("%Y%m"),
            "rok": frame["start"].dt.year,
            "cases_estimated": frame["count"] + 3,
        }
        for name, values in codes.items():
            if self.chance(0.25):
                frame.insert(1, name, values)
        return frame

    def _dated(self, frame):
        start = frame.pop("start")
        year, week = (start.dt.isocalendar()[part] for part in ("year", "week"))
        first = year - (week < 40)
        columns = self.pick(
            {"date": start.dt.strftime("%Y-%m-%d")},
            {"datum": start.dt.strftime("%d%m%Y")},
            {"week ending": (start + pd.Timedelta(days=6)).dt.strftime("%d/%m/%Y")},
            {"period": year.astype(str) + "W" + week.astype(str)},
            {"season": first.astype(str) + "/" + (first + 1).astype(str), "ISO week": week},
        )
        return pd.concat([pd.DataFrame(columns), frame], axis=1)

    def cases(self):
        days = pd.date_range("2023-01-09", periods=int(self.rng.integers(60, 200)))
        counts = self.rng.poisson(self.pick(0.25, 2, 9), len(days))
        counts[[0, -1]] += 1
        when, size = days.repeat(counts), counts.sum()
        form = self.pick("%Y-%m-%d", "%d%m%Y", "%d/%m/%Y")
        frame = pd.DataFrame(
            {"admitted": when.strftime(form), "district": self.rng.choice(AREAS, size)}
        )
        patchy = (when - pd.Timedelta(days=9)).strftime(form).where(self.rng.random(size) < 0.6, "")
        extras = {
            "record": self.rng.choice(900_000, size, replace=False) + 100_000,
            "exposure date": patchy,
            self.pick("age", "vek", "NU_IDADE_N"): self.rng.integers(0, 95, size),
            self.pick("CLASE_CASO", "case_type", "trida"): self.rng.integers(2, 5, size),
            "obec": 554321,
        }
        for name, values in extras.items():
            if self.chance(0.5):
                frame.insert(0, name, values)
        if "record" in frame and self.chance():
            frame = pd.concat([frame, frame[-size // 5 :]])
        if self.chance():
            future = (date.today() + timedelta(900)).strftime(form)
            frame = pd.concat([frame, frame[:1].assign(admitted=future)])
        self.causes["Name the count column"] = {"layout": "cases"}
        return self.file(frame), pd.Series(counts, days)


def outcome(seed):
    """A refusal is answered as its message advises, and the reading must then be right."""
    maker = Maker(seed)
    content, truth = maker.table() if seed % 3 else maker.cases()
    for asked in range(3):
        try:
            whole = tocsin.read(content, **maker.options).combined()
        except tocsin.InputError as error:
            answers = [answer for cause, answer in maker.causes.items() if cause in str(error)]
            if not answers:
                return f"refused: {error}"
            maker.options |= answers[0]
            continue
        same = list(whole.dates) == list(truth.index) and list(whole.frame["count"]) == list(truth)
        return ("asked" if asked else "right") if same else "misread"
    return "refused again"


def test_each_is_read_right_or_refused_with_its_cause():
    outcomes = {seed: outcome(seed) for seed in range(600)}
    assert {seed: each for seed, each in outcomes.items() if each not in ("right", "asked")} == {}
    assert Counter(outcomes.values())["right"] > 380
