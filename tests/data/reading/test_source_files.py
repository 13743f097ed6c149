"""The real workbooks, where they are at hand."""

import pandas as pd
import pytest
from support import bundled

from gcbmonitor import MonitorError, add_release, read_release
from gcbmonitor.data import published


@pytest.mark.parametrize("year", range(2017, 2027))
def test_bundled_release_is_what_the_reader_makes_of_its_source(shared, year):
    stored = bundled(year)
    source = shared / "gcb/releases" / stored.provenance.source_file
    if not source.exists():
        pytest.skip(f"{source.name} is not among the source workbooks")
    read = read_release(source)
    assert read.to_csv() == stored.to_csv()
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
