"""What changed since the last edition."""

from pathlib import Path

import pytest
from support import (
    add_confirmed,
    bundled,
    bundled_up_to_2026,
    file_of,
    following,
    made_up_future,
    with_figure,
)

from gcbmonitor import MonitorError, monitor
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.report.changes import caption, table
from gcbmonitor.report.last_edition import earlier_results, several_versions

WEAK = "A weak alarm in 2024, and no moderate or strong one"


@pytest.fixture(autouse=True)
def up_to_2026(as_fitted, monkeypatch):
    folder = bundled_up_to_2026()
    for fitted in Path("data").glob("release-????.csv"):  # a later version would add a column
        for other in folder.glob(f"{fitted.stem}.*"):
            other.unlink()
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", folder)


def section(release=None, **design):
    result = monitor(release, **design)
    earlier = earlier_results(result, StoredReleases())
    return caption(several_versions(result, StoredReleases())), table(result, earlier)


def as_shown(column):
    """Without the rows that depend on which edition is the newest."""
    return column.iloc[:2].tolist()


def add(*releases, version="1.0"):
    for release in releases:
        add_confirmed(file_of(release), version=version, replace=True)


def test_2026_against_2025():
    def estimate(release, last):
        series = bundled(release).imbalance
        return f"{3.664 * (series.loc[:2019].mean() - series.loc[2020:last].mean()):.1f}"

    said, rows = section(2026)
    assert "More than one version" not in said
    assert rows.drop("The second watch").to_numpy().tolist() == [
        [WEAK, WEAK],
        ["3.9", "1.8"],
        [estimate(2025, 2024), estimate(2026, 2024)],
        ["-", "0.5"],
        [f"{3.664 * bundled(year).imbalance.loc[:2019].mean():.1f}" for year in (2025, 2026)],
    ]


def test_a_new_alarm():
    rows = section(2025)[1]
    assert rows.loc["The paper's test"].tolist() == ["No alarm", WEAK]
    assert "The second watch" not in rows.index


def test_the_made_up_releases_give_the_method_notes_figures(shared):
    for path in sorted((shared / "gcb" / "future").glob("*.csv")):
        add_confirmed(path)
    assert section(2027)[1].iloc[1].tolist() == ["1.8", "4.2"]
    assert section(2029)[1].loc["Gap in 2028"].iloc[-1] == f"{3.664 * 3.36:.1f}"


def test_a_new_version_of_an_older_release_is_named():
    add(*made_up_future(2027))
    as_reported = section(2026)[1].loc["The paper's test", "2026"]
    older = bundled(2025)
    add(with_figure(older, "land", 2024, older.fluxes.land[2024] - 0.5), version="1.1")
    said, rows = section()
    assert (as_reported, rows.loc["The paper's test", "2026"]) == (WEAK, "No alarm")
    assert "More than one version was published of release 2025" in said


def test_the_first_editions():
    with pytest.raises(MonitorError, match="is the first"):
        section(2020)
    assert section(2021)[1]["2020"].tolist() == ["No year tested yet", "-", "-", "0.0"]


@pytest.mark.parametrize(
    "design",
    [{"method": "page"}, {"horizon": 3}, {"baseline_end": 2022}, {"alphas": 0.25, "model": "2,0"}],
    ids=str,
)
def test_the_last_edition_is_what_that_design_gave_then(design):
    rows = section(2026, **design)[1]
    assert as_shown(rows["2025"]) == as_shown(section(2025, **design)[1]["2025"])


def test_a_new_version_of_the_last_release_gets_its_own_column():
    as_reported = as_shown(section(2026)[1]["2026"])
    final = with_figure(bundled(2026), "land", 2025, bundled(2026).fluxes.land[2025] + 3.3)
    add(final, *made_up_future(2027))
    said, rows = section()
    assert list(rows) == ["2026, version 0.1", "2026, version 1.0", "2027"]
    assert as_shown(rows.iloc[:, 0]) == as_reported
    assert as_shown(rows.iloc[:, 1]) == as_shown(section(2026)[1]["2026"]) != as_reported
    assert "published of release 2026" in said
    assert "More than one version" not in section(2026)[0]  # it is about earlier releases


def test_the_second_watch_stood_by_the_version_that_it_counts():
    *earlier, last, newest = made_up_future(2030, lambda years: 3.5 * (years > 2025))
    add(*earlier, last, newest)
    rows = section(2029)[1]
    assert ["warning in 2028" in each for each in rows.loc["The second watch"]] == [False, True]
    add(with_figure(last, "land", 2028, last.fluxes.land[2028] - 3.5), version="1.1")
    watch = section()[1].loc["The second watch"].tolist()
    assert watch[:2] == [rows.loc["The second watch", "2029"]] * 2


def test_a_what_if_is_marked_in_its_own_column_alone():
    add(following(bundled(2026), 0.3))
    assert [name for name in section()[1] if "not a real" in name] == ["2027 (not a real result)"]


def test_a_gap_past_the_horizon_is_named():
    add(list(made_up_future(2028))[-1])
    with pytest.raises(MonitorError, match="release 2027 is missing"):
        section(horizon=3)
