import json
import shutil
from pathlib import Path

import pytest
from support import (
    HEADER,
    add_confirmed,
    bundled,
    contents,
    file_of,
    following,
    rows_of,
    shifted,
    write,
)

from gcbmonitor import MonitorError, Release, add_release, load_release, monitor
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.locations import BUNDLED_DATA

NEWEST = load_release(data_dir=BUNDLED_DATA)
NEXT = following(NEWEST, -0.3)


def test_every_bundled_release_has_its_provenance():
    for release in StoredReleases().values():
        record = release.provenance
        assert len(record.source_sha256) == 64
        assert all((record.version, record.source_file, record.citation, record.verification))


def test_an_added_release_is_laid_over_the_bundled_ones():
    add_confirmed(file_of(NEXT))
    assert load_release().to_csv() == NEXT.to_csv()
    sources = monitor().to_dict()["sources"]
    assert [source["origin"] for source in sources[-2:]] == ["bundled", "data folder"]


def test_the_same_file_twice_changes_nothing():
    add_confirmed(file_of(NEXT), data_dir="mine")
    before = contents("mine")
    for replace in (False, True):
        assert add_confirmed("budget.csv", data_dir="mine", replace=replace).path is None
    assert contents("mine") == before


def test_replace_records_a_final_version_with_the_same_figures():
    add_confirmed(file_of(NEXT, "budget_v0.1.csv"))
    assert load_release().provenance.preliminary
    add_confirmed(file_of(NEXT, "budget_v1.0.csv"), replace=True)
    assert not load_release().provenance.preliminary


def test_other_figures_need_replace_and_the_old_ones_are_kept():
    add_confirmed(file_of(NEXT))
    other = file_of(shifted(NEXT, 0.1))
    with pytest.raises(MonitorError, match=r"--replace.*past terms of the statistic"):
        add_confirmed(other)
    assert add_confirmed(other, replace=True).replaced
    assert load_release().imbalance.iloc[-1] == pytest.approx(-0.2)
    [kept] = Path("data/replaced").glob("*.csv")
    assert kept.read_text() == NEXT.to_csv()


@pytest.mark.upkeep
@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("failing_call", range(4))
def test_a_failure_at_any_rename_loses_nothing(monkeypatch, failure, failing_call):
    add_confirmed(file_of(NEXT))
    before = contents("data")
    calls, rename = iter(range(99)), Path.replace

    def unreliable(path, target):
        if next(calls) == failing_call:
            raise failure
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", unreliable)
    with pytest.raises((MonitorError, KeyboardInterrupt)):
        add_confirmed(file_of(shifted(NEXT, 0.1)), replace=True)
    assert contents("data") == before


def test_a_kill_between_the_two_files_leaves_the_old_release_whole():
    table = add_confirmed(file_of(NEXT, "old.csv")).path
    add_confirmed(file_of(shifted(NEXT, 0.1), "new.csv"), replace=True)
    table.write_text(NEXT.to_csv())
    assert load_release().provenance.source_file == "old.csv"


def test_an_edited_table_is_refused_until_replaced_and_earlier_reports_do_not_open_it():
    table = add_confirmed(file_of(NEXT)).path
    table.write_text(table.read_text().replace("1959,2.", "1959,3."))
    with pytest.raises(MonitorError, match="does not match its provenance"):
        monitor()
    assert monitor(NEWEST.year).release == NEWEST.year
    add_confirmed("budget.csv", replace=True)
    assert monitor().release == NEXT.year


def test_windows_line_endings_do_not_matter():
    table = add_confirmed(file_of(NEXT)).path
    table.write_bytes(table.read_bytes().replace(b"\n", b"\r\n"))
    assert load_release().to_csv() == NEXT.to_csv()


def test_a_newer_format_is_neither_read_nor_overwritten():
    sidecar = add_confirmed(file_of(NEXT)).path.with_suffix(".json")
    sidecar.write_text(json.dumps({"format": 99}))
    for attempt in (load_release, lambda: add_confirmed("budget.csv", replace=True)):
        with pytest.raises(MonitorError, match=r"format 99.*upgrade"):
            attempt()


def test_stored_format_1_still_opens():
    # These files are frozen: they stand for what users have on disk.
    shutil.copytree(Path(__file__).parents[1] / "stored-format-1", "data")
    release = load_release(2017)
    assert (release.origin, release.provenance.source_file) == ("data folder", "rounded_v1.3.csv")
    assert release.fluxes.to_numpy() == pytest.approx(bundled(2017).fluxes.to_numpy(), abs=0.0051)


@pytest.mark.parametrize("decimals", [2, 15])
def test_a_copy_gets_no_version_from_what_it_resembles(decimals):
    add_confirmed(file_of(NEXT, "budget_v0.1.csv"))
    copy = file_of(Release(NEXT.year, NEXT.fluxes.round(decimals)), f"{NEXT.year}.xlsx")
    with pytest.raises(MonitorError, match="unknown-version"):
        add_release(copy, replace=True)
    assert add_confirmed(copy, replace=True).release.provenance.version == "unknown"
    add_confirmed(copy, replace=True, version="v0.2")
    assert load_release().provenance.version == "0.2"


@pytest.mark.parametrize("version", ["final", 1.10])
def test_a_version_must_be_a_number_as_text(version):
    with pytest.raises(MonitorError, match=r"looks like 0\.1"):
        add_confirmed(file_of(NEXT), version=version)


@pytest.mark.parametrize(
    ("label", "columns", "is_guess"),
    [("E_FOS", 7, True), ("E_FOS", 8, False), (HEADER[1], 7, False)],
)
def test_a_guess_about_carbonation_stays_with_the_verdict(label, columns, is_guess):
    rows = [["year", label, *HEADER[2:]], *rows_of(NEXT)]
    add_confirmed(write("a.csv", [row[:columns] for row in rows]))
    assert ("carbonation-guessed" in {w.code for w in monitor().warnings}) == is_guess
