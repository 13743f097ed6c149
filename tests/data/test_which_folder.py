"""Reading and adding find one folder from anywhere in a checkout, however it was installed."""

import json
import shutil
from pathlib import Path

import pytest
from support import (
    ROOT,
    add_confirmed,
    bundled_up_to_2026,
    contents,
    file_of,
    made_up_future,
    revised,
    two_cells,
)

from gcbmonitor import MonitorError, load_release, monitor, write_report
from gcbmonitor.data.store import StoredReleases, releases_beside

FIRST, SECOND = made_up_future(2028)


@pytest.fixture
def top(empty_folder):
    """A checkout that the package was not installed from, so the two have a data folder each."""
    Path("checkout/notebooks/mine").mkdir(parents=True)
    shutil.copytree(bundled_up_to_2026(), "checkout/data")
    return Path("checkout").resolve()


@pytest.fixture(params=["wheel", "editable"])
def installed(request, top, monkeypatch):
    folder = top / "data" if request.param == "editable" else top.parent / "bundled"
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", folder)


@pytest.mark.upkeep
@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize("place", [".", "notebooks", "notebooks/mine", "data"])
def test_what_is_added_anywhere_is_read_everywhere(top, place, monkeypatch):
    source = file_of(FIRST).resolve()
    (top / "notebooks/data").mkdir()  # a reader's downloads, and no stored release
    (top / "notebooks/data/budget.csv").write_text("year")
    monkeypatch.chdir(top / place)
    assert add_confirmed(source).path.resolve() == top / "data/release-2027.csv"
    for other in (".", "notebooks", "notebooks/mine", "data"):
        monkeypatch.chdir(top / other)
        assert load_release().to_csv() == FIRST.to_csv()
        assert max(releases_beside(None)) == 2027
        assert add_confirmed(source).path is None


@pytest.mark.usefixtures("installed")
def test_a_folder_that_140_made_opens_whole_and_hides_nothing(top, monkeypatch):
    old = shutil.copytree(ROOT / "tests/stored-by-1.4.0", top / "notebooks/data")
    stored = contents(old)
    add_confirmed(file_of(SECOND), data_dir=top / "data")
    # From outside the checkout, the folder is named as a report names it to its kernel.
    for place, data_dir in ((top / "notebooks", None), (top.parent, old)):
        monkeypatch.chdir(place)
        assert list(StoredReleases(data_dir)) == list(range(2017, 2029))
        first, last = (load_release(2027, data_dir, version=v) for v in ("1.0", None))
        assert [r.imbalance[2026] for r in (first, last)] == pytest.approx([-1, 0.5], abs=0.011)
        assert [each.name for each in first.estimates] == ["A", "B"]
        assert monitor(data_dir=data_dir).release == 2028
    assert contents(old) == stored


@pytest.mark.usefixtures("installed")
def test_there_it_is_also_the_folder_that_is_added_to(top, monkeypatch):
    shutil.copytree(ROOT / "tests/stored-by-1.4.0", top / "notebooks/data")
    add_confirmed(file_of(FIRST), data_dir=top / "data", version="0.1")
    checkouts = contents(top / "data")
    monkeypatch.chdir(top / "notebooks")
    add_confirmed(file_of(newer := revised(load_release(2027))), replace=True, version="1.2")
    assert load_release(2027).to_csv() == newer.to_csv()
    assert load_release(2027, version="0.1").to_csv() == FIRST.to_csv()
    assert contents(top / "data") == checkouts


def test_another_folder_in_a_checkout_is_laid_over_the_bundled_releases_alone(top, monkeypatch):
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", top.parent / "bundled")
    add_confirmed(file_of(FIRST), data_dir=top / "data")
    assert load_release(data_dir=top / "notebooks/mine").year == 2026


@pytest.mark.slow
def test_the_commands_agree_and_name_a_second_folder(top, command, no_kernel, monkeypatch):
    monkeypatch.chdir(top / "notebooks")
    added = command(
        "add", file_of(SECOND), "--replace", "--confirm"
    )  # the package may have a real one
    assert f"Stored it as {top / 'data/release-2028.csv'}" in added.stdout
    assert "laid over" not in added.stderr
    assert not Path("data").exists()

    shutil.copytree(ROOT / "tests/stored-by-1.4.0", "data")
    status = command("status", "--json", "--release", 2028)
    assert f"{Path('data').resolve()}, laid over {top / 'data'}" in status.stderr
    reported = write_report("out", 2028, notebook=two_cells()).to_dict()
    assert reported == json.loads(status.stdout)
    assert [each["source_file"] for each in reported["sources"][-2:]] == [
        "made-up-v1.1.csv",
        "budget.csv",
    ]


def test_a_stated_folder_that_is_not_there_is_an_error_even_in_a_checkout(monkeypatch):
    monkeypatch.chdir(ROOT / "notebooks")
    with pytest.raises(MonitorError, match="no data folder"):
        monitor(data_dir="data")


def test_outside_a_checkout_the_nearest_folder_with_releases_is_used_and_named(
    command, monkeypatch
):
    far = add_confirmed(file_of(FIRST), version="9.0", replace=True).path.parent.resolve()
    Path("work/data").mkdir(parents=True)
    Path("work/data/notes.csv").touch()
    Path("work/deeper").mkdir()
    monkeypatch.chdir("work/deeper")
    status = command("status", "--json", "--release", 2027)
    assert json.loads(status.stdout)["sources"][-1]["version"] == "9.0"
    assert str(far) in status.stderr
    add_confirmed(file_of(revised(FIRST)), data_dir="../data", version="8.0", replace=True)
    assert load_release(2027).provenance.version == "8.0"
