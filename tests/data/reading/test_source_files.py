"""The real workbooks, where they are at hand."""

import re
import runpy
import shutil

import pandas as pd
import pytest
from support import ROOT, bundled, bundled_up_to_2026, write

from gcbmonitor import MonitorError, add_release, monitor, read_release
from gcbmonitor.data import published
from gcbmonitor.data.estimates import records
from gcbmonitor.data.reading.grid import sheets_of


@pytest.mark.slow
@pytest.mark.parametrize("year", range(2017, 2027))
def test_bundled_release_is_what_the_reader_makes_of_its_source(shared, year):
    stored = bundled(year)
    source = shared / "gcb/releases" / stored.provenance.source_file
    if not source.exists():
        pytest.skip(f"{source.name} is not among the source workbooks")
    read = read_release(source)
    assert read.to_csv() == stored.to_csv()
    assert records(read.estimates) == records(stored.estimates)
    assert read.provenance.source_sha256 == stored.provenance.source_sha256
    reference = pd.read_csv(shared / "reference/imbalance_by_release.csv", index_col="year")
    assert list(stored.imbalance) == pytest.approx(list(reference[str(year)].dropna()), abs=1e-8)


@pytest.mark.parametrize(
    ("name", "year", "tolerance", "note"),
    [
        ("gcb2021_notes_removed.xlsx", 2021, 1e-9, ""),
        ("gcb2022_excel_export.csv", 2022, 0.0051, "rounded"),
        ("gcb2024_numbers_resave.xlsx", 2024, 1e-9, "Dropped the row for 2024"),
        ("budget_with_projection_row.csv", 2026, 1e-9, "Dropped the row for 2026"),
    ],
)
def test_files_as_saved(shared, name, year, tolerance, note):
    read = read_release(shared / "gcb/as-saved" / name)
    assert read.year == year
    assert read.fluxes.to_numpy() == pytest.approx(bundled(year).fluxes.to_numpy(), abs=tolerance)
    assert note in " ".join(read.provenance.notes)


def test_another_version_needs_replace(shared):
    path = shared / "gcb/as-saved/Global_Carbon_Budget_2017v1.1.xlsx"
    with pytest.raises(MonitorError, match=r"in 2016.*--replace"):
        add_release(path)
    assert add_release(path, replace=True).release.provenance.version == "1.1"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Global_Carbon_Budget_2016_v1.0.xlsx", "land sink is the residual"),
        ("National_Carbon_Emissions_2019v1.0.xlsx", "national.*Global_Carbon_Budget_YYYY"),
    ],
)
def test_files_brought_by_mistake(shared, name, cause):
    with pytest.raises(MonitorError, match=cause):
        read_release(shared / "gcb/as-saved" / name)


@pytest.mark.parametrize(
    ("column", "source"),
    [("size", "author_size"), ("power", "author_power"), ("detection_time", "author_power")],
)
def test_published_results_are_carried_over_unchanged(shared, column, source):
    reference = pd.read_csv(shared / f"reference/{source}.csv")
    both = getattr(published, column)().merge(reference)
    assert list(both["published"]) == list(both[column])
    assert len(both) == len(reference)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("imbalance_formulas_never_calculated.xlsx", "never calculated"),
        ("historical_sheet.csv", "historical budget"),
        ("extra_estimates.csv", "ocean_model_avg"),
        ("long.csv", ""),
        ("transposed.csv", ""),
        ("space_separated.txt", ""),
        ("strict_open_xml.xlsx", ""),
        ("comma_text_beside_numbers.xlsx", ""),
        ("stray_far_cell.ods", ""),
    ],
)
def test_troubles_that_are_read(shared, name, note):
    read = read_release(shared / "gcb/troubles" / name)
    expected = pd.read_csv(shared / "gcb/troubles/expected.csv", index_col="year")
    assert read.table().to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-9)
    assert note in " ".join(read.provenance.notes)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("error_in_last_row.ods", "year 2024.*#DIV/0!"),
        ("error_in_last_row.xls", "year 2024.*#DIV/0!"),
        ("last_row_formulas_never_calculated.xlsx", "open and save"),
        ("lfs_pointer.xlsx", "Git LFS"),
    ],
)
def test_troubles_that_are_refused(shared, name, cause):
    with pytest.raises(MonitorError, match=cause):
        read_release(shared / "gcb/troubles" / name)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("row_pasted_onto_last_release.csv", "unrevised-release"),
        ("plain_fossil_five_columns.csv", "no-carbonation"),
    ],
)
def test_troubles_that_are_stored_with_a_warning(shared, name, code):
    releases = [*map(bundled, range(2020, 2027)), read_release(shared / "gcb/troubles" / name)]
    assert (code, 2027) in [(w.code, w.release) for w in monitor(releases=releases).warnings]


@pytest.mark.parametrize("year", [2020, 2021])
def test_the_real_historical_sheet_serves_from_release_2021(shared, year):
    source = shared / "gcb/releases" / bundled(year).provenance.source_file
    [sheet] = [s for s in sheets_of(source.read_bytes()) if s.name == "Historical Budget"]
    path = write(f"gcb{year}.csv", [row.cells for row in sheet.rows])
    if year == 2020:
        with pytest.raises(MonitorError, match="other methods"):
            read_release(path)
    else:
        assert read_release(path).table().to_numpy() == pytest.approx(bundled(year).table())


def test_the_climate_indices_are_what_the_script_makes_of_their_sources(shared):
    annual = runpy.run_path(ROOT / "scripts/climate_indices.py")["annual"]
    nino = shared / "climate/ersst5.nino.mth.91-20.ascii"
    made = annual(nino, shared / "climate/stratospheric_aod.csv")
    assert made == (ROOT / "data/climate/annual.csv").read_text(encoding="utf-8")
    months = [line.split() for line in nino.read_text().splitlines()[1:]]
    september = next(n for n, month in enumerate(months) if month[:2] == ["2023", "9"])
    mean = sum(float(month[-1]) for month in months[september : september + 12]) / 12
    assert f"\n2024,{mean:.4f}," in made


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("side_sheet.xlsx", ""),
        ("historical_1850-2026.csv", "historical budget"),
        ("faulty_style.xlsx", ""),
        ("r_reshape_row_names.csv", ""),
        ("helper_columns.xlsx", "'±1σ'. Left out on sheet 'Terrestrial Sink'"),
        ("renamed_flux_sheet.xlsx", "'CO2 Accumulation'"),
    ],
)
def test_more_troubles_that_are_read(shared, name, note):
    read = read_release(shared / "gcb/more-troubles" / name)
    expected = pd.read_csv(shared / "gcb/more-troubles/expected.csv", index_col="year")
    assert read.table().to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-9)
    assert note in " ".join(read.provenance.notes)
    assert {each.name for each in read.estimates} <= {"A", "B"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formula_stored_as_zero.xlsx", "row 68.*column B.*open and save"),
        ("error_stored_as_zero.ods", "row 68.*column B.*#N/A"),
        ("no_year_column.csv", "no column for the year"),
        ("new_sink_column.csv", "'removal'"),
        ("merged_flux_labels.xlsx", "unmerge"),
    ],
)
def test_more_troubles_that_are_refused(shared, name, cause):
    with pytest.raises(MonitorError, match=cause):
        read_release(shared / "gcb/more-troubles" / name)


def test_blank_formulas_below_an_xls(shared):
    read = read_release(shared / "gcb/more-troubles/blank_formulas_below.xls")
    assert read.fluxes.to_numpy() == pytest.approx(bundled(2026).fluxes.to_numpy())


@pytest.mark.parametrize(
    ("names", "code"),
    [
        (["gcb2027_v0.1.csv", "gcb2027_rounded.csv"], "unknown-version"),
        (["expected.csv", "pasted_land_shifted.csv"], "unrevised-release"),
        (["net_fossil_no_imbalance.csv"], "carbonation-guessed"),
    ],
)
def test_more_troubles_whose_warning_stays(shared, names, code):
    for name in names:
        year = add_release(
            shared / "gcb/more-troubles" / name, replace=True, confirm=True
        ).release.year
    raised = {w.code for w in monitor(year).warnings if w.release == year}
    assert code in raised
    assert "implausible-figures" not in raised


def test_true_zero_formulas(shared):
    read = read_release(shared / "gcb/slips/true_zero_formulas_2019.xlsx")
    assert read.fluxes.to_numpy() == pytest.approx(bundled(2019).fluxes.to_numpy())


@pytest.mark.parametrize(
    ("name", "lead", "figure"),
    [
        ("clean_2027.csv", "No clear sign", None),
        ("land_2025_sign_slip.csv", "Strong alarm", "land sink of 2025"),
        ("land_2026_digits_swapped.csv", "Moderate alarm", "land sink of 2026"),
    ],
)
def test_slips(shared, name, lead, figure):
    added = read_release(shared / "gcb/slips" / name, 2027)
    result = monitor(releases=[*map(bundled, range(2020, 2027)), added])
    said = [w.message for w in result.warnings if w.code == "doubtful-figure"]
    assert result.summary().startswith(f"Your own figures, not a stored release. {lead}")
    assert [figure in message for message in said] == ([True] if figure else [])


@pytest.mark.parametrize(
    ("adds", "term", "codes"),
    [
        ([("slips/gcb2027_v1.1", "v1.1")], -1.326, {"missing-version"}),
        ([("slips/gcb2027_v1.0", ""), ("slips/gcb2027_v1.1", "v1.1")], -1.326, {"missing-version"}),
        (
            [("slips/gcb2027_v1.0", "v1.0"), ("slips/gcb2027_v1.1", "v1.0.1_main")],
            -0.494,
            {"other-version"},
        ),
        (
            [
                ("versions/fossil_unclear_2027", "v1.0"),
                ("versions/fossil_net_2027", ""),
                ("versions/fossil_net_2027", "v1.0"),
            ],
            -2.058,
            set(),
        ),
    ],
)
def test_versions(shared, monkeypatch, adds, term, codes):
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", bundled_up_to_2026())
    for source, ending in adds:
        name = shutil.copyfile(shared / f"gcb/{source}.csv", f"gcb2027_{ending}.csv")
        add_release(name, replace=True, confirm=not ending or "fossil" in source)
    result = monitor(2027)
    assert result.second_watch.steps[-1].term == pytest.approx(term, abs=5e-4)
    assert {w.code for w in result.warnings if re.search("version|guess", w.code)} == codes
