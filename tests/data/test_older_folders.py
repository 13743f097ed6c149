"""Frozen data folders, as users of earlier versions have them. Their figures are made up."""

import shutil
from pathlib import Path

import pytest
from support import ROOT, add_confirmed, bundled, bundled_up_to_2026, file_of, revised, with_figure

from gcbmonitor import MonitorError, add_release, load_release, monitor
from gcbmonitor.display.lead import lead
from gcbmonitor.report.prose import edition_line


@pytest.fixture(autouse=True)
def below(empty_folder, monkeypatch):
    folder = bundled_up_to_2026()
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", folder)
    return folder


def copy_folder_of(version):
    shutil.copytree(ROOT / f"tests/stored-by-{version}", "data")


def counted():
    result = monitor(2027)
    codes = {each.code for each in result.warnings if each.code.endswith("-version")}
    return round(result.second_watch.releases[2027].imbalance[2026], 1), codes


@pytest.mark.parametrize("version", ["1.2.0", "1.3.0", "1.3.1", "1.4.0", "1.5.0", "1.6.0", "2.0.0"])
def test_both_versions_open_and_the_first_stays_after_an_add_and_a_clone(version):
    copy_folder_of(version)
    first, last = load_release(2027, version="1.0"), load_release(2027)
    assert [each.imbalance[2026] for each in (first, last)] == pytest.approx([-1, 0.5], abs=0.011)
    assert counted() == (-1, {"other-version"})
    add_confirmed(file_of(revised(last)), replace=True, version="1.2")
    shutil.rmtree("data/replaced")
    assert counted() == (-1, {"other-version"})
    assert load_release(2027, version="1.1").provenance == last.provenance


def test_a_kept_table_of_131_stays_whole_and_counts_only_once_it_is_given_a_version():
    copy_folder_of("1.3.1")
    [kept] = Path("data").glob("*.kept-*.csv")
    stored = kept.read_bytes()
    add_confirmed(file_of(revised(load_release(2027))), replace=True, version="1.2")
    assert (kept.read_bytes(), counted()[0]) == (stored, -1)
    add_confirmed(kept, replace=True, version="1.0")
    assert counted()[0] == 2
    assert load_release(2027, version="1.0").provenance.source_file == "made-up.csv"


def test_a_version_that_is_gone_is_said_to_be():
    copy_folder_of("1.2.0")
    shutil.rmtree("data/replaced")
    assert counted() == (0.5, {"lost-version", "missing-version"})
    [said] = (each.message for each in monitor(2027).warnings if each.code == "lost-version")
    assert "should count version 1.0 of release 2027" in said


def test_a_displaced_version_of_130_has_its_estimates():
    copy_folder_of("1.3.0")
    assert [len(load_release(2027, version=v).estimates) for v in ("1.0", "1.1")] == [3, 0]


def test_a_mended_bundled_table_wins_over_the_copy_that_130_made_but_not_over_the_users(below):
    copy_folder_of("1.3.0")
    own = load_release(2026)
    mended = with_figure(bundled(2026), "ocean", 2000, 2.0)
    for version in ("0.1", "1.0"):
        add_confirmed(file_of(mended), data_dir=below, replace=True, version=version)
    for _ in range(2):
        assert load_release(2026, version="0.1").to_csv() == mended.to_csv()
        assert load_release(2026, version="1.0").to_csv() == own.to_csv()
        add_confirmed(file_of(revised(own)), replace=True, version="1.1")


def test_that_copy_stays_below_the_bundled_table_if_the_provenance_is_deleted(below):
    copy_folder_of("1.3.0")
    own, mended = load_release(2026), with_figure(bundled(2026), "ocean", 2000, 2.0)
    add_confirmed(file_of(mended), data_dir=below, replace=True, version="0.1")
    Path("data/release-2026.json").unlink()
    add_confirmed(file_of(own), replace=True, version="1.0")
    assert load_release(2026, version="0.1").to_csv() == mended.to_csv()


def test_a_version_in_replaced_alone_has_its_estimates_and_is_rescued_with_them():
    copy_folder_of("1.3.0")
    for path in Path("data").glob("release-2027.v1.0.*"):  # which leaves what 1.2.0 would have
        path.unlink()
    add_confirmed(file_of(revised(load_release(2027))), replace=True, version="1.2")
    shutil.rmtree("data/replaced")
    assert len(load_release(2027, version="1.0").estimates) == 3


def test_doubts_that_160_stored_are_in_the_lead_until_they_are_confirmed():
    copy_folder_of("1.6.0")
    stored = load_release(2028)
    result = monitor(2028)
    assert lead(result).startswith(
        "Unconfirmed doubt about release 2028. Unknown version of release 2028. No clear sign"
    )
    assert "Global Carbon Budget" not in edition_line(result) + result.summary()
    with pytest.raises(MonitorError, match=r"ocean sink of 2010.*fossil excluding carbonation"):
        add_release("data/release-2028.csv")
    assert add_release("data/release-2028.csv", confirm=True).path is None
    assert lead(monitor(2028)).startswith("Unknown version of release 2028. No clear sign")
    add_release("data/release-2028.csv", replace=True, version="1.0")
    assert lead(monitor(2028)).startswith("No clear sign")
    assert load_release(2028).to_csv() == stored.to_csv()


def test_a_version_that_200_inferred_opens_and_counts_as_it_did():
    copy_folder_of("2.0.0")
    last, stated = load_release(2028), load_release(2028, version="1.0")
    assert (last.provenance.version, last.provenance.source_file) == ("1.0", "rounded.csv")
    assert stated.provenance.source_file == "made-up-2028-v1.0.csv"
    result = monitor(2028)
    assert result.second_watch.releases[2028].to_csv() == stated.to_csv() != last.to_csv()
    statistics = [watch.steps[-1].statistic for watch in (result, result.second_watch)]
    assert statistics == pytest.approx([-1.87616024, 0.97377138])  # as 2.0.0 printed them
