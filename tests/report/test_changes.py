"""What changed since the last edition."""

import pytest
from support import bundled, bundled_up_to_2026, file_of, following, made_up_future, with_figure

from gcbmonitor import MonitorError, add_release, monitor
from gcbmonitor.analysis._changes import earlier_results
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.report._changes import notes, table, what_is_new


@pytest.fixture(autouse=True)
def up_to_2026(as_fitted, monkeypatch):
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", bundled_up_to_2026())


def section(release=None, **design):
    result = monitor(release, **design)
    earlier = earlier_results(result, StoredReleases())
    return f"{what_is_new(result, earlier)} {notes(result, earlier)}", table(result, earlier)


def add(*releases, version="1.0"):
    for release in releases:
        add_release(file_of(release), version=version, replace=True)


def test_2026_against_2025():
    def estimate(release, last):
        series = bundled(release).imbalance
        return f"{3.664 * (series.loc[:2019].mean() - series.loc[2020:last].mean()):.1f}"

    said, rows = section(2026)
    assert said.startswith("**The formal verdict is unchanged.** The new year, 2025, improved")
    assert (
        f"fell, mainly by revision: revised figures took it from {estimate(2025, 2024)} to "
        f"{estimate(2026, 2024)} billion tonnes of CO₂ a year, and adding 2025 took it to "
        f"{estimate(2026, 2025)}."
    ) in said
    assert rows.to_numpy().tolist() == [
        ["a weak alarm in 2024"] * 2,
        ["-3.86", "-1.79"],
        ["0.21"] * 2,
        ["2.4 (7%)", "1.3 (3%)"],
        ["5.3 (14%)", "4.2 (11%)"],
        ["an offset"] * 2,
        ["not begun"] * 2,
    ]


def test_a_new_alarm_and_a_new_offset():
    said, rows = section(2025)
    assert said.startswith("**New: the paper's test has raised a weak alarm.** ")
    assert "worsened the score, Z. The budget's offset is new." in said
    failed = rows.loc["Checks that the edition fails"].tolist()
    assert failed == ["there may be a trend", "an offset"]
    assert "The second watch" not in rows.index


def test_the_first_editions():
    with pytest.raises(MonitorError, match="is the first"):
        section(2020)
    said, rows = section(2021)
    assert said.strip() == "**This is the first edition with a tested year. It gives no alarm.**"
    assert rows["2020"].tolist()[:5] == ["none yet", "-", "-", "-", "-"]


@pytest.mark.parametrize(
    "design",
    [{"method": "page"}, {"horizon": 3}, {"baseline_end": 2022}, {"alphas": 0.25, "model": "2,0"}],
    ids=str,
)
def test_the_last_edition_is_what_that_design_gave_then(design):
    said, rows = section(2026, **design)
    assert rows["2025"].tolist()[:6] == section(2025, **design)[1]["2025"].tolist()[:6]
    assert "in this report's design" in said
    assert ("adding 2025" in said) == ("horizon" not in design) == ("Z, stays" not in said)


def test_a_new_version_of_the_last_release_gets_its_own_column():
    as_reported = section(2026)[1]["2026"].tolist()
    final = with_figure(bundled(2026), "land", 2025, bundled(2026).fluxes.land[2025] + 3.3)
    add(final, *made_up_future(2027))
    said, rows = section()
    assert list(rows) == ["2026, version 0.1", "2026, version 1.0", "2027"]
    assert rows.iloc[:, 0].tolist() == as_reported
    assert rows.iloc[:, 1].tolist() == section(2026)[1]["2026"].tolist()
    assert "against version 1.0 of the last edition; version 0.1 gave a weak alarm in 2024" in said


def test_the_second_watch_stood_by_the_version_that_it_counts():
    *earlier, last, newest = made_up_future(2030, lambda years: 3.5 * (years > 2025))
    add(*earlier, last, newest)
    said, rows = section(2029)
    assert "the second watch has raised an early warning" in said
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
