import numpy as np
import pytest
from support import bundled, shifted

from gcbmonitor import monitor
from gcbmonitor.analysis.shortfall import estimate_and_limit
from gcbmonitor.worlds.observed import OBSERVED, observed_releases

pytestmark = pytest.mark.usefixtures("as_fitted")
REAL = [bundled(year) for year in range(2020, 2027)]


@pytest.mark.parametrize(("release", "estimate", "upper"), [(2025, 0.66, 1.4), (2026, 0.36, 1.1)])
def test_against_a_separate_prototype(release, estimate, upper):
    found = monitor(release).to_dict()["shortfall"]
    assert found["estimate"] == pytest.approx(estimate, abs=0.005)
    assert found["upper"] == pytest.approx(upper, abs=0.05)
    assert found["upper_gtco2"] == pytest.approx(3.664 * found["upper"])
    fossil = bundled(release).fluxes["fossil"].loc[2020:].mean()
    assert found["upper_share"] == pytest.approx(found["upper"] / fossil)


def test_coverage_in_every_year_of_the_watch():
    for series in observed_releases(np.random.default_rng(0), 20_000, OBSERVED, 61, 30):
        assert 0.94 <= np.mean(estimate_and_limit(series, 61)[1] >= 0) <= 0.97


def test_it_follows_hidden_emissions_one_for_one_and_ignores_an_offset():
    plain = monitor(releases=REAL).shortfall
    change = 2 - 0.7 * (REAL[-1].fluxes.index > 2019)
    moved = monitor(releases=[*REAL[:-1], shifted(REAL[-1], change)]).shortfall
    assert (moved.estimate, moved.upper) == pytest.approx((plain.estimate + 0.7, plain.upper + 0.7))


def test_it_covers_the_monitored_years_only():
    assert monitor(2020).to_dict()["shortfall"] is None
    assert monitor(2020).shortfall is None
    assert monitor(2026, horizon=3).shortfall.last_year == 2022
