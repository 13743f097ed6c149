"""Reading a workbook's individual estimates, and keeping them with the right figures."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import (
    HEADER,
    add_confirmed,
    bundled,
    contents,
    following,
    rewrite,
    rows_of,
    shifted,
    write,
)

from gcbmonitor import MonitorError, examine, load_release, monitor, read_release
from gcbmonitor.data.estimates import Estimate
from gcbmonitor.display.sensitivity import limits

NEXT = following(load_release(), 0.3)


def ocean_sheet(release):
    return [
        ["Ocean CO2 sink"],
        ["GtC/yr", "", "", "Individual models", "", "", "", "", "Floats", "peat"],
        ["year", "GCB", "1 sigma uncertainty", "@A", "", "@A", "Mean", "Spread (sd)", "B", "C"],
        ["", "Net", "", "Net", "Gross Sink"],
        *(
            [year, f, 0.4, f + 0.1, 9, f + 0.2, f, 0.1, -f if year > 1990 else "", f]
            for year, f in release.fluxes["ocean"].items()
        ),
    ]


def workbook(release, name="book.xlsx", **sheets):
    main = {"Global Carbon Budget": [HEADER, *rows_of(release)]}
    return write(name, main | (sheets or {"Ocean Sink": ocean_sheet(release)}))


def plain(release):
    return write("table.csv", [HEADER, *rows_of(release)])


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_estimates_are_found_by_their_labels_and_stored_whole(suffix):
    added = add_confirmed(workbook(NEXT, f"book{suffix}"))
    first, second, late = load_release().estimates
    assert [(each.flux, each.family, each.name) for each in (first, second, late)] == [
        ("ocean", "model", "@A"),
        ("ocean", "model", "@A (column 6)"),
        ("ocean", "Floats", "B"),
    ]
    assert list(first.values - first.adopted) == pytest.approx([0.1] * len(NEXT.fluxes))
    assert late.values.first_valid_index() == 1991
    assert late.values[2000] == pytest.approx(NEXT.fluxes["ocean"][2000])
    assert "sign reversed" in " ".join(added.release.provenance.notes)


@pytest.mark.parametrize(
    ("year", "counts"),
    [
        (2017, [2, 12, 8, 2, 15]),
        (2020, [3, 17, 9, 5, 17]),
        (2023, [3, 20, 10, 8, 20]),
        (2025, [3, 22, 1, 14, 1, 10, 9, 1, 22]),
    ],
)
def test_the_bundled_families_have_the_sizes_that_the_workbooks_show(year, counts):
    estimates = bundled(year).estimates
    assert list(Counter((each.flux, each.family) for each in estimates).values()) == counts
    assert all(each.values.mean() > 0 for each in estimates)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["nothing here"]], "no header"),
        (ocean_sheet(NEXT)[:-1], f"not the main sheet's, as in {NEXT.last_year}"),
        (ocean_sheet(NEXT) + ocean_sheet(NEXT)[-1:], "a year appears twice"),
        ([row[:3] for row in ocean_sheet(NEXT)], "it has none"),
        (ocean_sheet(NEXT)[:3], "not the main sheet's"),
    ],
)
def test_a_bad_sheet_gets_a_note_and_blocks_nothing(rows, cause):
    read = read_release(workbook(NEXT, Ocean=rows))
    assert (read.year, read.estimates) == (NEXT.year, ())
    assert cause in " ".join(read.provenance.notes)


def test_a_sheet_of_broken_xml_blocks_nothing():
    read = read_release(rewrite(workbook(NEXT), (r"^<worksheet(?=.*Ocean CO2)", "<<")))
    assert "'Ocean Sink': it is damaged" in " ".join(read.provenance.notes)


@pytest.mark.parametrize("release", [NEXT, load_release()], ids=["stored", "bundled"])
def test_the_workbook_supplies_estimates_to_the_same_figures(release):
    add_confirmed(plain(release))
    before, has_some = contents("data"), bool(release.estimates)
    added = add_confirmed(workbook(release), replace=has_some)
    assert len(load_release().estimates) == 3
    assert has_some or contents("data") == before | {
        added.estimates_path: added.estimates_path.read_bytes()
    }
    for again in ("book.xlsx", "table.csv"):
        assert add_confirmed(again).estimates_path is None
    assert len(load_release().estimates) == 3


@pytest.mark.parametrize("release", [NEXT, bundled(2025)], ids=["stored", "bundled"])
def test_no_estimate_outlives_a_replacement(release):
    add_confirmed(workbook(release))
    assert load_release(release.year).estimates
    for figures in (shifted(release, 0.1), release):
        add_confirmed(plain(figures), replace=True)
        assert load_release(release.year).estimates == ()
    assert release is not NEXT or '"@A"' in "".join(
        map(bytes.decode, contents("data/replaced").values())
    )


def test_a_table_that_1_0_0_replaced_borrows_no_estimates():
    path = add_confirmed(workbook(NEXT)).estimates_path
    stale = path.read_bytes()
    for release in (NEXT, bundled(2025)):
        add_confirmed(plain(shifted(release, 0.1)), replace=True)
    path.write_bytes(stale)
    Path("data/release-2025.estimates.json").unlink()
    assert load_release().estimates == load_release(2025).estimates == ()


@pytest.mark.parametrize(
    "damage", [lambda t: t[:200], lambda t: t.replace("1.", "2."), lambda t: "[]"]
)
def test_damaged_estimates_are_noted_and_mended_by_the_workbook(damage):
    path = add_confirmed(workbook(NEXT)).estimates_path
    path.write_text(damage(path.read_text()))
    assert load_release().estimates == ()
    assert "add the workbook again" in load_release().provenance.notes[-1]
    with pytest.raises(MonitorError, match=r"estimates\.json cannot be read"):
        examine(monitor())
    add_confirmed("book.xlsx")
    assert len(load_release().estimates) == 3
    assert examine(monitor()).examined_release == NEXT.year


def test_errors_on_a_flux_sheet_are_noted_and_the_examination_says_what_is_missing():
    rows = ocean_sheet(NEXT)
    rows[-1][3] = "#N/A"
    added = add_confirmed(workbook(NEXT, Ocean=rows))
    assert "1 cells with errors" in " ".join(added.release.provenance.notes)
    assert f"For 1 with no figure for {NEXT.last_year}" in limits(examine(monitor()))


def land_sheet(columns, subheadings=()):
    table = pd.DataFrame({"GCB": NEXT.fluxes["land"], **columns}).reset_index()
    return [["Year", *table.columns[1:]], list(subheadings), *table.to_numpy().tolist()]


LAND = NEXT.fluxes["land"]
WOBBLE = pd.Series(np.random.default_rng(0).normal(0, 0.3, len(LAND)), LAND.index)
HELPERS = {
    "a": 0.4 + 0 * LAND,
    "b": 0.3 * LAND + WOBBLE.abs() / 3,
    "c": -0.2 * LAND,
    "d": WOBBLE,
    "e": (LAND + 1).round(),
    "f": 3.664 * LAND,
    "g": -LAND - WOBBLE,
}


def test_a_helper_column_is_told_by_its_figures_and_noted():
    read = read_release(workbook(NEXT, Land=land_sheet({"A": LAND + WOBBLE, **HELPERS})))
    assert [each.name for each in read.estimates] == ["A"]
    assert ", ".join(f"'{name}'" for name in HELPERS) in " ".join(read.provenance.notes)


@pytest.mark.parametrize("subheading", ["Total", "PgC", "v2", "ELUC net (incl. peat)", "S2 run"])
def test_an_estimate_is_kept_under_any_subheading_but_a_parts(subheading):
    columns = {"A": LAND + WOBBLE, "B": LAND - WOBBLE}
    read = read_release(
        workbook(NEXT, Land=land_sheet(columns, ["", "", subheading, "Gross sink"]))
    )
    assert [each.name for each in read.estimates] == ["A"]


def test_examine_leaves_out_stored_helpers_and_names_the_fluxes_with_no_estimates():
    columns = {"A": LAND + WOBBLE, "spread": HELPERS["b"]}
    stored = tuple(
        Estimate("land", "other", name, values, LAND) for name, values in columns.items()
    )
    chain = [*map(bundled, range(2020, NEXT.year)), replace(NEXT, estimates=stored)]
    examined = examine(monitor(releases=chain))
    assert [swap.name for swap in examined.swaps] == ["A"]
    document = examined.to_dict()
    assert document["without_estimates"] == ["fossil", "land_use", "atmosphere", "ocean"]
    assert document["left_out"] == ["spread"]
    assert "land-use emissions, atmospheric growth or ocean sink" in limits(examined)


def test_a_renamed_flux_sheet_is_noted():
    read = read_release(workbook(NEXT, Biosphere=land_sheet({"A": LAND + WOBBLE})))
    assert "sheet 'Biosphere': its name is no flux's" in " ".join(read.provenance.notes)


def test_every_real_estimate_resembles_its_flux():
    assert all(e.resembles_the_flux for y in range(2017, 2026) for e in bundled(y).estimates)
