import numpy as np
import pandas as pd
import pytest

from tests.simulated import PAPER_PHI, draw, paper_means, plain_cusum
from tocsin import CHARTS
from tocsin.charts.scores import Scoring
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.roots import solve_threshold
from tocsin.thresholds.search import design_chart
from tocsin.thresholds.year import DesignYear

MEANS = paper_means(pd.date_range("2011-01-01", "2011-12-31"))


def chain_of(code, means=MEANS, phi=PAPER_PHI, shift=1.25):
    return Chain(DesignYear(means, phi), CHARTS[code], Scoring(phi, shift))


def simulate_year(chain, design, rng, values, factor=1.0):
    means = chain.year.means[:, None]
    counts = draw(rng, factor * means, chain.year.phi, (len(means), len(values)))
    steps = chain.chart.score(counts, means, chain.scoring) - design.k
    return plain_cusum(steps, design.h, values)


def simulated_arl0(chain, design, runs=4000, years=3):
    rng, values, alarms = np.random.default_rng(1), np.zeros(runs), []
    for _ in range(years + 1):
        flagged, values = simulate_year(chain, design, rng, values)
        alarms.append(flagged.mean())
    return 1 / np.mean(alarms[1:])


def test_the_chance_of_an_alarm_within_a_year_is_the_reference_value():
    assert chain_of("LR", shift=1.5).first_alarms(0, 4, 1.0, years=1).sum() == pytest.approx(
        0.7202, abs=0.0005
    )


@pytest.mark.parametrize("code", CHARTS)
def test_a_separate_simulation_finds_the_promised_rate(code):
    chain = chain_of(code)
    design = design_chart(chain, 500, 1.25)
    assert design.arl0 == pytest.approx(500, rel=0.005)
    assert simulated_arl0(chain, design) == pytest.approx(500, rel=0.04)  # its error is 1.1%


@pytest.mark.parametrize(("scale", "phi"), [(0.005, np.inf), (0.1, 0.5), (3000, 200)])
def test_it_does_so_for_tiny_erratic_and_huge_counts(scale, phi):
    chain = chain_of("LR", scale * MEANS, phi)
    design = design_chart(chain, 500, 1.25)
    assert simulated_arl0(chain, design) == pytest.approx(500, rel=0.04)


def test_the_delay_is_that_of_a_rise_starting_on_any_day():
    chain, rng, runs = chain_of("JG"), np.random.default_rng(2), 7300
    design = design_chart(chain, 500, 1.25)
    _, values = simulate_year(chain, design, rng, np.zeros(runs))
    risen = np.arange(365)[:, None] >= np.arange(runs) % 365
    first, values = simulate_year(chain, design, rng, values, np.where(risen, 1.25, 1))
    second, _ = simulate_year(chain, design, rng, values, 1.25)
    delays = np.vstack([first & risen, second]).argmax(axis=0) - np.arange(runs) % 365 + 1
    assert design.delay == pytest.approx(delays.mean(), rel=0.025)


@pytest.mark.parametrize("code", ["JG", "RY", "LR"])
def test_no_nearby_k_is_quicker_by_more_than_one_per_cent(code):
    chain = chain_of(code)
    best = design_chart(chain, 500, 1.25)
    for offset in (-0.2, -0.1, 0.1, 0.2):
        other = design_chart(chain, 500, 1.25, k=best.k + offset * chain.spread)
        assert other.delay > 0.99 * best.delay


def test_a_threshold_lands_on_the_quiet_side_of_a_jump():
    h = solve_threshold(lambda h: 100 if h < 2 else 900, 500, near=7, tolerance=0.001)
    assert 2 <= h < 2.01
