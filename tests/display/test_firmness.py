"""Each variant of an alarm, against the monitor itself run on changed releases."""

from dataclasses import replace
from functools import cache

import pytest
from support import bundled, made_up_future

from gcbmonitor import Release, examine, monitor, read_release
from gcbmonitor.analysis.firmness import Change, firmness_of, with_datasets
from gcbmonitor.display import firmness_words

REAL = [bundled(year) for year in range(2017, 2027)]
STARTS = 2017, 2018, 2019, 2021, 2022, 2023


@cache
def firmness(*added, **design):
    releases = {each.year: each for each in (*REAL, *added)}
    result = monitor(releases=releases.values(), **design)
    return result, with_datasets(firmness_of(result, releases), result, examine(result))


def p_values(found, change, method="paper"):
    return [each.p_values[method] for each in found.variants if each.change is change]


def test_the_starts_are_the_monitor_with_another_baseline():
    found = firmness()[1]
    again = {year: monitor(releases=REAL, baseline_end=year - 1) for year in STARTS}
    assert kept(found, Change.START) == {
        year: each.tests[-1].rejected for year, each in again.items()
    }
    assert p_values(found, Change.START) == pytest.approx([r.p_value for r in again.values()])
    # The method notes calibrate a boundary for each baseline, where we keep one.
    theirs = [0.425, 0.314, 0.282, 0.236, 0.241, 0.114]
    assert p_values(found, Change.START, "level-robust") == pytest.approx(theirs, abs=0.008)


def test_the_revised_figures_are_the_monitor_on_the_newest_release_alone():
    found = firmness()[1]
    revised = [Release(year, REAL[-1].fluxes.loc[: year - 1]) for year in range(2020, 2027)]
    expected = [monitor(releases=revised).p_value]
    assert p_values(found, Change.REVISED) == pytest.approx(expected)
    assert kept(found, Change.REVISED) == {2020: False}
    robust = monitor(releases=revised, method="level-robust").p_value
    assert p_values(found, Change.REVISED, "level-robust") == pytest.approx([robust], abs=0.005)


def test_the_counts_of_the_alarm_of_2024():
    assert firmness_words.counts(*firmness()).to_numpy().tolist() == [
        ["Every year as revised in release 2026", "No", "No"],
        ["Another start year", "2 of 6", "5 of 6"],
        ["Other datasets for the budget's parts", "3 of 7", "6 of 7"],
    ]
    table = firmness_words.table(*firmness())
    assert table.loc["Nothing changed"].tolist() == ["0.21 (weak)", "0.16 (weak)"]
    assert table.loc["Atmospheric growth: inversion"].tolist() == ["0.42 (none)", "0.22 (weak)"]


def test_an_alarm_that_drops_a_grade_has_not_gone(shared):
    paths = sorted((shared / "gcb" / "future").glob("*.csv"))[:2]
    result, found = firmness(*map(read_release, paths))
    theirs = [0.153, 0.085, 0.061, 0.039, 0.041, 0.018]
    assert p_values(found, Change.START) == pytest.approx(theirs, abs=6e-4)
    stays, without_offset = firmness_words.counts(result, found).iloc[:, 1:].T.to_numpy().tolist()
    assert stays == ["Yes", "3 of 6 (and a weaker one in 3)", "Not checked"]
    assert without_offset[0] == "No (only a weaker one)"
    assert firmness_words.table(result, found).loc["Start in 2018"].iloc[0] == "0.085 (moderate)"


def test_datasets_are_not_counted_for_an_alarm_that_came_after_their_release():
    found = firmness(*made_up_future(2032, lambda years: 3.5 * (years > 2025)))[1]
    assert kept(found, Change.REVISED) == {2020: True}
    assert not p_values(found, Change.DATASET)


def test_a_p_value_on_the_level_keeps_the_alarm_and_one_on_the_last_grade_is_weaker():
    assert (
        firmness_words._count([0.05, 0.0501, 0.32, 0.3201], 0.05)
        == "1 of 4 (and a weaker one in 2)"
    )


@pytest.mark.parametrize(("fall", "is_kept"), [(0.0, True), (-1.0, False)])
def test_the_versions_that_the_second_watch_counts_are_judged_at_the_alarms_level(fall, is_kept):
    *added, last = made_up_future(2028, lambda years: 3.5 * (years > 2025))
    other = replace(last, fluxes=last.fluxes.copy())
    other.fluxes.loc[2027, "land"] += 3 * fall
    result = monitor(releases=[*REAL, *added, last])
    counted = replace(result.second_watch, releases={**result.second_watch.releases, 2028: other})
    result = replace(result, second_state=counted)
    found = firmness_of(result, result.releases)
    again = monitor(releases=[*REAL, *added, other])
    assert (found.alpha, again.tests[0].rejected, again.tests[-1].rejected) == (0.05, is_kept, True)
    assert p_values(found, Change.VERSIONS) == pytest.approx([again.p_value])
    assert firmness_words.counts(result, found).iloc[-1, 1].startswith("Yes" if is_kept else "No")


def test_what_cannot_be_run_is_left_out():
    result = monitor(releases=REAL[3:])
    assert list(kept(firmness_of(result, result.releases), Change.START)) == [
        2019,
        2021,
        2022,
        2023,
    ]
    arma = monitor(releases=REAL, model="1,1")
    assert list(firmness_words.table(arma, firmness_of(arma, arma.releases))) == [
        "This design's test"
    ]
    assert firmness_of(monitor(2024, releases=REAL), {}) is None


def kept(firmness, change):
    variants = (each for each in firmness.variants if each.change is change)
    return {each.which: each.p_values["paper"] <= firmness.alpha for each in variants}
