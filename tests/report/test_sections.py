"""Sections of the report that must be about what they say."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from known_truth import story
from support import bundled, made_up_future, with_figure

from gcbmonitor import monitor
from gcbmonitor.display import notebook, supposition
from gcbmonitor.report import prose, tables
from gcbmonitor.report.sections import Report

pytestmark = pytest.mark.usefixtures("as_fitted")
REAL = [bundled(year) for year in range(2020, 2027)]


@pytest.fixture
def section(monkeypatch):
    def shown_by(name, result):
        shown = []
        monkeypatch.setattr(notebook, "display", lambda data, **_: shown.append(data["text/plain"]))
        getattr(Report(result, notebook.Exhibits()), name)()
        return "\n".join(shown)

    return shown_by


def test_later_alarms_do_not_make_an_earlier_one_firm(section):
    near_a_line = monitor(
        releases=[*REAL, *made_up_future(2027, lambda years: 2.0 * (years > 2025))]
    )
    assert [test.first_crossing for test in near_a_line.tests] == [None, None, 2024]
    then = section("firmness_of_the_alarm", monitor(2025))
    assert "How firm is the alarm of 2024?" in then
    assert section("firmness_of_the_alarm", near_a_line) == then


def test_a_section_on_an_alarm_is_about_the_headlines_or_is_left_out(section):
    result = monitor(releases=[*REAL, *story("a fraud after the horizon")])
    alarm = result.second_watch.tests[0].first_crossing
    assert result.strictest_alarm.first_crossing < 2050 < alarm
    assert section("firmness_of_the_alarm", result) == section("what_we_would_notice", result) == ""
    assert {year for _, year in prose.years_to_explain(result)} == {2053, alarm}
    assert f"to check the result of {alarm}." in section("other_explanations", result)
    assert "Z was -3.86 then" in section("other_estimates", monitor(2026))


def test_the_printed_formula_reproduces_the_printed_table():
    table = tables.terms(monitor(2026)).round(3)
    forecast = table["Persistence φ"] * table["Year before, revised"]
    surprises = (table["Imbalance (GtC/yr)"] - forecast) / table["Noise σ"]
    assert surprises.to_numpy() == pytest.approx(table["Surprise"], abs=0.005)


def test_a_trend_is_a_warning_only_while_the_newest_release_has_it(section):
    assert "a slope of" in section("warnings", monitor(2024))
    assert "a slope of" not in section("warnings", monitor(2026))


def test_a_what_if_says_what_was_supposed_beside_the_real_verdict(section):
    changed = with_figure(REAL[-1], "land", 2025, REAL[-1].fluxes.land[2025] + 3.3)
    changed = with_figure(changed, "land", 2020, changed.fluxes.land[2020] - 0.1)
    result = monitor(releases=[*REAL[:-1], changed])
    assert supposition.differences(result).to_numpy().tolist() == [
        ["Land sink", "2 of 2020-2025", "release 2026", "+3.30 in 2025"]
    ]
    for said in (section("lead", result), " ".join(result.summary().split())):
        assert "+3.30 in 2025" in said
        assert "stored figures, release 2026 gives: No clear sign" in said
    assert "Release 2026 is preliminary" in section("warnings", result)


@pytest.mark.parametrize("width", [3.4, 8])
def test_drafts_share_one_axis_with_one_set_of_boundaries(width):
    figure, ax = plt.subplots(figsize=(width, 3), layout="constrained")
    results = {}
    for name, hidden in {"low": -3, "middle": 0, "high": 4}.items():
        results[name] = monitor(
            releases=[*REAL, *made_up_future(2027, lambda y, h=hidden: h * (y > 2025))]
        )
        results[name].plot(ax, label=name, color=f"C{len(results)}")
    figure.draw_without_rendering()
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == [*results, "32% boundary", "10% boundary", "5% boundary"]
    assert [line.get_color() for line in ax.get_legend().get_lines()[:3]] == ["C1", "C2", "C3"]
    ends = np.array([each.steps[-1].statistic for each in results.values()])
    assert ax.get_ylim()[0] < ends.min() < ends.max() < ax.get_ylim()[1]
    assert figure.bbox.padded(1).containsx(ax.get_tightbbox().x1)
    assert figure.bbox.padded(1).containsy(ax.get_tightbbox().y0)
