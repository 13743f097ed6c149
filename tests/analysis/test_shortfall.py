import numpy as np
import pytest
from support import bundled, following, shifted

from gcbmonitor import monitor
from gcbmonitor.analysis.shortfall import estimate_and_limit
from gcbmonitor.display.amounts import hidden_amount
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
    assert hidden_amount(monitor(2020)) == ""
    assert monitor(2026, horizon=3).shortfall.last_year == 2022


@pytest.mark.parametrize(
    ("imbalance", "words"), [(0.5, "best estimate is none"), (5, "has risen by")]
)
def test_a_risen_imbalance_is_not_called_under_reporting(imbalance, words):
    assert words in hidden_amount(monitor(releases=[following(REAL[0], imbalance)]))


def test_the_amount_opens_with_what_can_be_said():
    def opening(fall):
        newest = shifted(REAL[-1], -fall * (REAL[-1].fluxes.index > 2019))
        return hidden_amount(monitor(releases=[*REAL[:-1], newest]))

    estimate = monitor(releases=REAL).shortfall.estimate
    assert "show no clear under-reporting" in opening(0).split(". ")[0]
    assert "under-reported by 2.4 GtC/yr" in opening(2).split(". ")[0]
    assert "best estimate is none. The upper limit" in opening(0.005 - estimate)
    assert "0.03 GtC/yr (0.1 GtCO2/yr, under 1%" in opening(0.03 - estimate)


def test_one_year_is_left_out_at_both_ends():
    series = REAL[-1].imbalance
    without = [
        series.loc[:2019].mean() - series.loc[2020:].drop(y).mean() for y in range(2020, 2026)
    ]
    assert (
        f"Without the lowest year, 2024, it would be {min(without):.2f} GtC/yr, and "
        f"without the highest {max(without):.2f}."
    ) in hidden_amount(monitor(releases=REAL))
    assert "Without" not in hidden_amount(monitor(2021))
