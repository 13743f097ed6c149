"""A saved chart stands alone, and the page's own notes follow its settings."""

from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from known_truth import story
from support import bundled, file_of, following, made_up_future

from gcbmonitor import add_release, examine, load_release, monitor
from gcbmonitor.display.captions import labelled
from gcbmonitor.display.charts import plot_yearly_change
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.report import slides
from gcbmonitor.report.emissions_chart import emissions_chart

pytestmark = pytest.mark.usefixtures("as_fitted")


def labels(result):
    return [f"{slides.heading(result)} {slides.footnote(result, '')}"]


def test_every_chart_names_the_gas_the_edition_and_the_source():
    for said in labels(monitor(2026)):
        for words in ("CO₂", "release 2026 (preliminary)", "Source: Global Carbon Project"):
            assert words in said
        assert "\nNo clear sign of under-reporting." in said
    assert "preliminary" not in " ".join(labels(monitor(2025)))


def test_a_what_if_another_design_and_ones_own_figures_are_on_every_chart():
    assert all("design (horizon 5)" in said for said in labels(monitor(2026, horizon=5)))
    own = monitor(releases=[bundled(2020), following(bundled(2020), 0)])
    assert all("Source: your own" in said and "Budget, release" not in said for said in labels(own))
    add_release(file_of(following(load_release(), 0.3)), confirm=True)
    assert all("A what-if, not a real result" in said for said in labels(monitor()))


def test_the_chart_of_the_swaps_says_where_it_ends():
    record = [*map(bundled, range(2020, 2027)), *made_up_future(2028, lambda y: 4 * (y > 2025))]
    result = monitor(releases=record)
    how_to_read, key = slides.swaps(result, examine(result))
    assert how_to_read.endswith("nothing of any year or alarm after 2024.")
    assert f"a strong alarm in {result.strictest_alarm.first_crossing}" in key


def test_the_first_chart_draws_reported_and_implied_emissions_in_tonnes_of_co2():
    release = bundled(2026)
    [ax] = emissions_chart(monitor(2026)).axes
    reported, implied = (line.get_ydata() for line in ax.lines)
    assert reported == pytest.approx(3.664 * release.fluxes.fossil.loc[2000:])
    assert (implied - reported)[-1] == pytest.approx(3.664 * 0.14, abs=0.02)  # the method notes'
    assert not ax.patches


def test_it_shades_the_years_with_the_strongest_evidence_and_names_them():
    result = monitor(releases=[*map(bundled, range(2020, 2027)), *story("an episode that is over")])
    figure = emissions_chart(result)
    [shade] = figure.axes[0].patches
    assert (shade.get_x(), shade.get_width()) == (2032.5, 4)
    assert "2033-2036" in figure.get_suptitle()


def test_each_flux_has_its_own_change_beside_its_effect():
    _, ax = plt.subplots()
    plot_yearly_change(bundled(2026), 2025, ax)
    assert ax.get_yticklabels()[2].get_text() == "atmospheric growth fell 3.61"
    assert ax.texts[2].get_text() == "+3.61"


def test_the_labels_lie_outside_the_chart_and_only_in_the_saved_copy():
    figure, _ = plt.subplots(figsize=(5, 3))
    with labelled(figure, "word " * 40, "$a^$ " * 80) as extent:
        assert extent.y0 < -0.3
        assert extent.y1 > 3.3
        assert extent.width < 5.1
    Exhibits(Path("out")).labelled_figure(figure, "chart", "", "above", "below")
    assert plt.imread("out/figures/chart.png").shape[0] > 3.2 * 220
    assert not figure.texts
