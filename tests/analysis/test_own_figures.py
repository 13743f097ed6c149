"""A result on figures that no stored release has says so, and one on real tables does not."""

import io
import pickle
from dataclasses import replace

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from support import bundled, file_of, following, revised

from gcbmonitor import Release, add_release, examine, load_release, monitor, read_release
from gcbmonitor.data.given import NOTICE

pytestmark = pytest.mark.usefixtures("as_fitted")
OWN = "Your own figures, not a stored release. "


def with_newest(newest):
    return monitor(releases=[*map(bundled, range(2020, newest.year)), newest])


def title_of(plotted):
    ax = plotted.plot()
    plt.close(ax.figure)
    return ax.get_title("left")


def in_place(release):
    release.fluxes.loc[2025, "land"] += 3.3
    return release


@pytest.mark.parametrize(
    "change",
    [
        in_place,
        lambda release: replace(release, fluxes=in_place(bundled(2026)).fluxes),
        lambda release: Release(2026, in_place(release).fluxes),
    ],
    ids=["in place", "replaced", "new"],
)
def test_a_changed_table_is_not_called_the_budget(change):
    result = with_newest(change(bundled(2026)))
    said = " ".join(result.summary().split())
    assert said.startswith(f"{OWN}Strong alarm")
    assert "with your own figures for release 2026, the test finds" in said
    assert "Global Carbon Budget" not in said
    assert "first published" not in said
    assert "your own figures" in repr(result)
    assert "your own figures" in title_of(result)
    assert next(iter(result.to_dict().items())) == ("notice", NOTICE)
    *real, own = result.to_dict()["sources"]
    assert real == monitor(2025).to_dict()["sources"]
    assert list(own.values()) == [2026, "given", "unknown", "", ""]


@pytest.mark.parametrize(
    "same",
    [
        lambda release: release,
        lambda release: Release(2026, release.fluxes.astype("Float64")),
        lambda release: Release(2026, pd.read_csv(io.StringIO(release.to_csv()), index_col="year")),
    ],
    ids=["loaded", "frame", "through text"],
)
def test_the_real_table_reads_as_ever(same):
    result, stored = with_newest(same(bundled(2026))), monitor(2026)
    assert result.summary().split("Warning")[0] == stored.summary().split("Warning")[0]
    assert "notice" not in result.to_dict()
    assert "Global Carbon Budget, release 2026." in result.summary()
    assert (repr(result), title_of(result)) == (repr(stored), title_of(stored))
    assert "your own" not in (examine(result).summary() + title_of(examine(result))).lower()


@pytest.mark.parametrize("folder", [None, "elsewhere"])
def test_so_does_every_version_in_a_data_folder(folder):
    for seed, version in enumerate(["1.0", "1.1"]):
        added = file_of(revised(following(bundled(2026), 0.3), seed))
        add_release(added, 2027, data_dir=folder, version=version, replace=True)
    for version in ("1.0", "1.1"):
        result = with_newest(load_release(2027, folder, version=version))
        assert result.summary().startswith("No clear sign")
    stored = pickle.loads(pickle.dumps(monitor(2027, data_dir=folder)))
    assert stored.summary().startswith("No clear")


@pytest.mark.parametrize("folder", [None, "elsewhere"])
def test_a_table_from_a_data_folder_is_ones_own_once_it_is_changed(folder):
    add_release(
        file_of(revised(following(bundled(2026), 0.3))),
        2027,
        data_dir=folder,
        replace=True,
        version="1.0",
    )
    assert OWN not in with_newest(Release(2027, load_release(2027, folder).fluxes)).summary()
    assert OWN in with_newest(in_place(load_release(2027, folder))).summary()


def test_what_counts_is_the_table_as_it_was_tested():
    newest = bundled(2026)
    before, kept = with_newest(newest), newest.fluxes.loc[2025, "land"]
    changed = with_newest(in_place(newest))
    assert "your own" not in repr(before)
    newest.fluxes.loc[2025, "land"] = kept
    assert "your own" in repr(changed)


def test_an_earlier_release_of_ones_own_marks_the_result_and_its_examination():
    releases = [bundled(year) for year in range(2020, 2027)]
    releases[3].fluxes.loc[2022, "land"] += 0.5
    result = monitor(releases=releases)
    assert "your own figures for release 2023" in " ".join(result.summary().split())
    assert examine(result).summary().startswith(OWN)
    assert examine(result).to_dict()["notice"] == NOTICE
    assert "your own figures" in title_of(examine(result))
    assert "your own" not in repr(monitor(2022, releases=releases))


def test_a_file_of_ones_own_is_the_source_until_its_figures_are_changed():
    mine = read_release(file_of(in_place(bundled(2026)), "mine.csv"))
    source = with_newest(mine).to_dict()["sources"][-1]
    assert (source["source_file"], len(source["source_sha256"])) == ("mine.csv", 64)
    source = with_newest(in_place(mine)).to_dict()["sources"][-1]
    assert (source["source_file"], source["source_sha256"]) == ("", "")
