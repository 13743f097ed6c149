"""Releases that read well, and are not what they claim to be."""

from itertools import combinations

import pytest
from support import bundled, following

from gcbmonitor import Release, monitor
from gcbmonitor.data.fluxes import FLUXES
from gcbmonitor.data.revisions import unrevised_fluxes

REAL = [bundled(year) for year in range(2017, 2027)]
COPIES = {
    "exact": lambda table: table,
    "two decimals": lambda table: table.round(2),
    "one decimal": lambda table: table.round(1),
    "three digits": lambda table: table.map(lambda value: float(f"{value:.3g}")),
    "rounded as CO2": lambda table: (3.664 * table).round(1) / 3.664,
    "by 44/12": lambda table: (44 / 12 * table).round(3) / 3.664,
    "single precision": lambda table: table.astype("float32").astype(float),
    "net fossil": lambda t: t.assign(fossil=t.fossil - t.carbonation, carbonation=0.0).round(2),
    "a year retyped": lambda table: table.assign(land=table.land + 0.5 * (table.index == 2025)),
}


def raised(code, *added, base=REAL, **design):
    return [
        w.release for w in monitor(releases=[*base, *added], **design).warnings if w.code == code
    ]


def without_carbonation(release):
    return Release(release.year, release.fluxes.assign(carbonation=0.0))


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_a_pasted_row_is_seen_through_any_rounding(copy):
    pasted = following(REAL[-1], 0.3)
    assert unrevised_fluxes(Release(2027, copy(pasted.fluxes)), REAL[-1])
    assert unrevised_fluxes(pasted, Release(2026, copy(REAL[-1].fluxes)))


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_no_real_release_is_taken_for_a_copy(copy):
    for old, new in combinations(REAL, 2):
        assert not unrevised_fluxes(Release(new.year, copy(new.fluxes)), old)


def test_the_warning_lasts_as_long_as_the_release_is_used():
    chain = [*REAL[:-2], following(REAL[-3], 0.3), REAL[-1]]
    assert raised("unrevised-release", base=chain) == [2025]
    assert monitor(releases=chain).summary().startswith("A what-if, not a real result.")
    assert raised("unrevised-release", base=chain, baseline_end=2024) == [2025]
    assert raised("unrevised-release", base=chain, baseline_end=2025) == []
    assert raised("unrevised-release", base=chain, release=2024) == []


def test_two_rows_pasted_onto_an_older_release():
    assert raised("unrevised-release", following(following(REAL[-2], 0), 0)) == [2027]


def test_carbonation_that_goes_missing_stays_missing():
    chain = [*REAL[:-2], *map(without_carbonation, REAL[-2:])]
    assert raised("no-carbonation", base=chain) == [2025, 2026]
    assert "up to 0.2 GtC/yr too high" in " ".join(monitor(releases=chain).summary().split())
    assert raised("no-carbonation", baseline_end=2016) == []


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
@pytest.mark.parametrize("flux", FLUXES)
def test_a_copy_with_one_flux_edited_is_still_a_copy(copy, flux):
    pasted = following(REAL[-1], 0.3).fluxes
    assert unrevised_fluxes(
        Release(2027, copy(pasted.assign(**{flux: 1.2 * pasted[flux]}))), REAL[-1]
    )


def test_so_is_one_with_both_sinks_edited():
    pasted = following(REAL[-1], 0.3).fluxes
    edited = pasted.assign(ocean=pasted.ocean + 0.2, land=pasted.land - 0.3)
    assert raised("unrevised-release", Release(2027, edited)) == [2027]
