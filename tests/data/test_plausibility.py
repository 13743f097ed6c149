"""Wrong figures are stopped by every way in, and extreme but possible ones by none."""

import re

import numpy as np
import pytest
from support import (
    HEADER,
    as_stored_unchecked,
    bundled,
    contents,
    made_up_future,
    rows_of,
    store_unchecked,
    write,
)

from gcbmonitor import MonitorError, Release, add_release, monitor, read_release
from gcbmonitor.data.plausibility import fault_in, implausibility
from gcbmonitor.worlds.abatement import SHAPES, Abatement

REAL = [bundled(year) for year in range(2017, 2027)]
GOOD = REAL[-1].fluxes
FUTURE = list(made_up_future(2056))


def with_figure(flux, year, value):
    return GOOD.assign(**{flux: GOOD[flux].mask(GOOD.index == year, value)})


WRONG = {
    "GtCO2": 3.664 * GOOD,
    "MtC": 1000 * GOOD,
    "ppm": GOOD.assign(atmosphere=GOOD.atmosphere / 2.124),
    "wrong sign": GOOD.assign(ocean=-GOOD.ocean, land=-GOOD.land),
    "not the carbonation sink": GOOD.assign(carbonation=-GOOD.carbonation),
    "wrong size": GOOD.assign(land=0.0),
    "is 0 GtC/yr.*years of about 11": with_figure("fossil", 2025, 0),
    "is 0 GtC/yr.*years of about 5": with_figure("atmosphere", 2025, 0),
    "is 0 GtC/yr.*years of about 1.": with_figure("land_use", 2025, 0),
    "is 11.7 GtC/yr": with_figure("ocean", 2025, 3.664 * GOOD.ocean[2025]),
    "is -3.19 GtC/yr": with_figure("ocean", 2025, -GOOD.ocean[2025]),
    "is 36.3 GtC/yr": with_figure("land", 2025, 36.3),
    "a year late": GOOD.assign(atmosphere=GOOD.atmosphere.shift(1).bfill()),
    "looks like the ocean sink": GOOD.assign(land_use=GOOD.ocean, ocean=GOOD.land_use),
    "any real revision": GOOD.assign(fossil=1.3 * GOOD.fossil),
    "away from release 2025": with_figure("fossil", 1962, 0),
}


def said(result):
    return " ".join(w.message for w in result.warnings if w.code == "implausible-figures")


@pytest.mark.parametrize("cause", WRONG)
@pytest.mark.parametrize("columns", [7, 8], ids=["unchecked", "with an imbalance that closes"])
def test_a_file_is_refused(cause, columns):
    rows = [row[:columns] for row in [HEADER, *rows_of(as_stored_unchecked(2026, WRONG[cause]))]]
    with pytest.raises(MonitorError, match=cause):
        add_release(write("a.csv", rows), replace=True)
    assert contents("data") == {}


@pytest.mark.slow
@pytest.mark.parametrize("cause", WRONG)
def test_a_stored_release_opens_and_its_lead_says_that_it_is_unreliable(cause):
    store_unchecked(as_stored_unchecked(2026, WRONG[cause]))
    assert re.search(cause, said(monitor(2026)))
    assert monitor(2026).summary().startswith("Unreliable")


@pytest.mark.parametrize("cause", list(WRONG)[:6])
def test_a_frame_with_a_wrong_unit_or_sign_is_refused(cause):
    with pytest.raises(MonitorError, match=cause):
        Release(2026, WRONG[cause])
    changed_in_place = bundled(2026)
    changed_in_place.fluxes[:] = WRONG[cause]
    with pytest.raises(MonitorError, match=cause):
        monitor(releases=[*REAL[:-1], changed_in_place])


def test_a_wild_what_if_on_a_monitored_year_runs():
    result = monitor(releases=[*REAL[:-1], Release(2026, WRONG["is 36.3 GtC/yr"])])
    assert (result.tests[0].first_crossing, "36.3" in said(result)) == (2025, True)


def test_a_sound_release_is_not_blamed_for_the_one_before():
    chain = [*REAL[:-2], as_stored_unchecked(2025, 3.664 * REAL[-2].fluxes), REAL[-1]]
    found = monitor(releases=chain).warnings
    assert [w.release for w in found if w.code == "implausible-figures"] == [2025]


def test_no_real_release_trips_it():
    assert [fault_in(new.fluxes, old) for new in REAL for old in REAL] == [None] * 100


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("m", [0.05, 0.5, 1])
@pytest.mark.parametrize("start", [2020, 2026])
def test_nor_does_the_papers_fraud(shape, m, start):
    xi = np.r_[np.zeros(start - 1959), Abatement.paris(REAL[3]).misreporting(m, shape, 40)]
    for release in [*REAL[4:], *FUTURE[::7]]:
        fluxes, hidden = release.fluxes, xi[: len(release.fluxes)]
        for cheating in (
            fluxes.assign(fossil=fluxes.fossil + hidden),
            fluxes.assign(atmosphere=fluxes.atmosphere - hidden),
        ):
            assert implausibility(Release(release.year, cheating), REAL) is None


@pytest.mark.parametrize("sink", ["ocean", "land"])
@pytest.mark.parametrize("year", [1991, 2016, 2023, 2024, 2025])
def test_nor_a_sink_that_collapses_for_a_year(sink, year):
    fluxes = with_figure(sink, year, -1)
    fluxes["atmosphere"] += GOOD[sink] - fluxes[sink]
    read = read_release(write("a.csv", [HEADER, *rows_of(Release(2026, fluxes))]))
    assert said(monitor(releases=[*REAL[:-1], read])) == ""


@pytest.mark.parametrize("years", [15, 30])
def test_nor_emissions_that_fall_to_zero(years):
    fluxes = FUTURE[-1].fluxes.copy()
    left = np.clip(1 - (fluxes.index.to_numpy() - 2025) / years, 0, 1)
    fluxes["atmosphere"] -= (1 - left) * (fluxes.fossil + fluxes.land_use)
    fluxes[["fossil", "land_use"]] *= left[:, None]
    assert fault_in(fluxes, REAL[-1]) is None


def test_nor_a_late_dash_for_the_paris_goal():
    fluxes = FUTURE[8].fluxes.copy()
    fluxes.loc[2026:, "fossil"] = Abatement.paris(REAL[-1]).reported("exponential", 9)
    assert fault_in(fluxes, REAL[-1]) is None
