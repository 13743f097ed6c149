"""One release, written to any number of digits, is that release; a real change still shows."""

import re

import numpy as np
import pytest
from support import add_confirmed, bundled, file_of, with_figure

from gcbmonitor import MonitorError, Release, read_release
from gcbmonitor.data.revisions import changed_figures
from gcbmonitor.display.receipt import receipt

pytestmark = pytest.mark.usefixtures("as_fitted")
RELEASE = bundled(2026)
STYLES = [f".{n}g" for n in range(2, 18)] + [f".{n}f" for n in range(1, 16)]


def written(style, unit=1.0, is_net=False):
    """The fluxes after a trip through a file in that style and unit."""
    table = RELEASE.fluxes.assign(
        fossil=RELEASE.fluxes.fossil - is_net * RELEASE.fluxes.carbonation
    )
    table = (unit * table).map(lambda value: float(format(value, style))) / unit
    return Release(2026, table.assign(fossil=table.fossil + is_net * table.carbonation))


@pytest.mark.upkeep
@pytest.mark.parametrize("is_net", [False, True], ids=["gross", "net"])
@pytest.mark.parametrize("unit", [1, 3.664, 1000, 3664])
def test_no_rounding_is_a_change_and_none_hides_a_slip(unit, is_net):
    slip = with_figure(RELEASE, "fossil", 2000, RELEASE.fluxes.fossil[2000] + 0.25)
    for style in STYLES:
        copy = written(style, unit, is_net)
        assert changed_figures(copy, RELEASE) == changed_figures(RELEASE, copy) == [], style
        if style != ".2g":
            assert changed_figures(slip, copy) == [("fossil", 2000)], style


@pytest.mark.parametrize(
    "copy",
    [*map(written, (".7g", ".10g", ".8f")), Release(2026, RELEASE.fluxes.astype(np.float32))],
    ids=["7 digits", "10 digits", "8 decimals", "single precision"],
)
def test_a_copy_with_many_digits_is_at_hand_already(copy):
    path = file_of(Release(2026, copy.fluxes.astype(float)))
    assert "at hand already; nothing was changed" in receipt(add_confirmed(path))
    assert "No figure differs" in receipt(add_confirmed(path, replace=True))


def test_a_change_of_carbonation_is_none_of_fossil_emissions_that_were_rounded_net():
    slip = with_figure(RELEASE, "carbonation", 2000, 0.3)
    assert changed_figures(written(".3g", is_net=True), slip) == [("carbonation", 2000)]


def test_a_coarser_copy_is_said_to_differ_by_rounding_alone():
    with pytest.raises(MonitorError, match=r"only by rounding .*--replace"):
        add_confirmed(file_of(written(".4f")))
    with pytest.raises(MonitorError, match="with other figures"):
        add_confirmed(file_of(with_figure(written(".4f"), "ocean", 2000, 2.0)))


@pytest.mark.parametrize("change", [2e-5, 1e-4, 4e-4, 1e-3, 0.3])
def test_a_small_change_is_shown_with_the_digits_that_it_needs(change):
    new = with_figure(RELEASE, "fossil", 2018, RELEASE.fluxes.fossil[2018] + change)
    said = receipt(add_confirmed(file_of(new), replace=True))
    before, after = map(float, re.search(r"of 2018: from (\S+) to (\S+)", said).groups())
    assert after - before == pytest.approx(change, rel=0.5)


def test_so_are_many_small_changes():
    new = Release(2026, RELEASE.fluxes.assign(ocean=RELEASE.fluxes.ocean + 2e-4))
    said = receipt(add_confirmed(file_of(new), replace=True))
    assert re.search(r"ocean sink +mean \+0\.0002, largest \+0\.0002", said)


@pytest.mark.parametrize(("name", "error"), [("ten_digits", 6e-9), ("mid_year", 6e-5)])
def test_the_files_that_people_brought(shared, name, error):
    path = shared / f"gcb/spellings/{name}_2026.csv"
    read = read_release(path)
    assert read.year == 2026
    assert read.fluxes.to_numpy() == pytest.approx(RELEASE.fluxes.to_numpy(), abs=error)
    assert "No figure differs" in receipt(add_confirmed(path, replace=True))
