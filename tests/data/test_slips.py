"""A likely typing slip is named, by every way in. No real release and no fraud is taken for one."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from support import (
    as_stored_unchecked,
    bundled,
    file_of,
    following,
    made_up_future,
    revised,
    with_figure,
)

from gcbmonitor import Release, monitor
from gcbmonitor.data.slips import JUMP_LIMIT, REVISION_LIMITS, slips_in
from gcbmonitor.worlds.abatement import SHAPES, Abatement

pytestmark = pytest.mark.usefixtures("as_fitted")
REAL = [bundled(year) for year in range(2017, 2027)]
NEXT = revised(following(REAL[-1], 0.3))


def moved(release, flux, year, amount):
    return with_figure(release, flux, year, release.fluxes.loc[year, flux] + amount)


def said(*added, base=REAL):
    warnings = monitor(releases=[*base, *added]).warnings
    return {w.release: w.message for w in warnings if w.code == "doubtful-figure"}


def test_the_manuals_largest_real_revisions_and_jump():
    changes = [(new.fluxes - old.fluxes).abs().max() for old, new in pairwise(REAL)]
    largest = np.max(changes, axis=0)
    assert largest == pytest.approx([0.21, 0.76, 0.24, 0.40, 1.11, 0.21], abs=0.005)
    assert np.all(1.9 * largest < REVISION_LIMITS)
    jump = max(release.imbalance.diff().abs().max() for release in REAL)
    assert jump == pytest.approx(2.74, abs=0.005)
    assert jump < JUMP_LIMIT


def test_no_real_release_trips_it_even_across_a_gap():
    assert [slips_in(new, [old]) for old, new in combinations(REAL, 2)] == [[]] * 45


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("m", [0.05, 0.5, 1])
@pytest.mark.parametrize("start", [2020, 2026])
def test_nor_does_the_papers_fraud_in_every_release_or_in_one(shape, m, start):
    xi = np.r_[np.zeros(start - 1959), Abatement.paris(REAL[3]).misreporting(m, shape, 40)]
    honest = [*REAL, *made_up_future(2032)]
    cheating = [
        Release(r.year, r.fluxes.assign(fossil=r.fluxes.fossil + xi[: len(r.fluxes)]))
        for r in honest
    ]
    assert not any(slips_in(each, others) for each in cheating for others in (cheating, honest))


@pytest.mark.parametrize("year", [1959, 1990, 2021, 2025])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("flux", "amount"),
    [("fossil", 1.0), ("land_use", 1.9), ("atmosphere", 0.6), ("ocean", 1.1), ("land", 2.5)],
)
def test_a_revision_in_any_year_and_flux_is_named(flux, amount, sign, year):
    [slip] = slips_in(moved(NEXT, flux, year, sign * amount), REAL)
    assert (slip.flux, slip.year, slip.earlier.year) == (flux, year, 2026)


@pytest.mark.parametrize("flux", ["fossil", "atmosphere", "ocean", "land"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_jump_into_the_newest_year_is_named(flux, sign):
    flat = following(REAL[-1], REAL[-1].imbalance.iloc[-1])
    assert slips_in(moved(flat, flux, 2026, sign * 2.7), REAL) == []
    [slip] = slips_in(moved(flat, flux, 2026, sign * 2.8), REAL)
    assert (slip.flux, slip.year) == (flux, 2026)


@pytest.mark.slow
def test_a_frame_a_file_and_a_stored_release_say_the_same(command):
    slip = with_figure(NEXT, "land", 2025, -3.64)
    [message] = said(slip).values()
    assert "land sink of 2025: it is -3.64 GtC/yr, and release 2026 has 3.64" in message
    path = file_of(slip, "gcb2027.csv")
    assert f"WARNING (doubtful-figure): {message}" in command("read", path).stderr
    assert f"(doubtful-figure) {message}" in command("add", path, "--replace").stderr


@pytest.mark.parametrize("year", [2025, 2026])
def test_the_release_that_puts_it_right_is_not_blamed(year):
    assert list(said(moved(NEXT, "land", year, 4), revised(following(NEXT, 0), 1))) == [2027]


def test_a_jump_that_the_next_release_bears_out_is_no_longer_doubted():
    extreme = moved(NEXT, "atmosphere", 2026, 3.2)
    assert list(said(extreme)) == [2027]
    assert said(extreme, revised(following(extreme, -1), 1)) == {}


def test_a_jump_that_the_next_release_puts_right_stays_in_doubt():
    low = revised(following(REAL[-1], -0.5))
    assert list(said(moved(low, "land", 2026, 2.0), revised(following(low, 0), 1))) == [2027]


def test_one_slip_does_not_hide_another():
    twice = moved(moved(NEXT, "atmosphere", 2025, 0.6), "land", 2026, 4.6)
    found = [(slip.flux, slip.year) for slip in slips_in(twice, REAL)]
    assert found == [("atmosphere", 2025), ("land", 2026)]
    later = moved(revised(following(NEXT, 0), 1), "ocean", 2026, 2)
    assert "ocean sink of 2026" in said(moved(NEXT, "land", 2026, 4), later)[2028]


def test_a_slip_that_only_the_next_release_shows_is_said_at_add(command):
    in_ppm = with_figure(bundled(2025), "atmosphere", 2024, 3.73)
    assert said(in_ppm, base=REAL[:-2]) == {}
    run = command("add", file_of(in_ppm), "--replace")
    assert "atmospheric growth of 2024: it is 7.99 GtC/yr, and release 2025 has 3.73" in run.stderr


def test_wrong_units_are_not_called_a_slip_nor_do_they_make_one():
    assert (
        said(base=[*REAL[:-2], as_stored_unchecked(2025, 3.664 * REAL[-2].fluxes), REAL[-1]]) == {}
    )
