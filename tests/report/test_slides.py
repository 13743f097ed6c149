"""A saved chart stands alone, and the page's own notes follow its settings."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import bundled, file_of, following, made_up_future

from gcbmonitor import add_release, examine, load_release, monitor
from gcbmonitor.analysis.periods import periods_of
from gcbmonitor.display.captions import labelled
from gcbmonitor.display.charts import plot_yearly_change
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.report import slides
from gcbmonitor.report.imbalance_chart import imbalance_chart

pytestmark = pytest.mark.usefixtures("as_fitted")


def labels(result):
    return [
        f"{slides.heading(result)} {slides.footnote(result, '')}",
        f"{slides.heading(result)} {slides.footnote_with_verdict(result)}",
    ]


def test_every_chart_names_the_gas_the_edition_and_the_source():
    for said in labels(monitor(2026)):
        for words in ("CO₂", "2026 edition (preliminary)", "Source: Global Carbon Project"):
            assert words in said
        assert "\nNo clear sign of under-reporting." in said
    assert "preliminary" not in " ".join(labels(monitor(2025)))


def test_a_what_if_another_design_and_ones_own_figures_are_on_every_chart():
    assert all("design (horizon 5)" in said for said in labels(monitor(2026, horizon=5)))
    own = monitor(releases=[bundled(2020), following(bundled(2020), 0)])
    assert all("Source: your own" in said and "edition" not in said for said in labels(own))
    add_release(file_of(following(load_release(), 0.3)), confirm=True)
    assert all("A what-if, not a real result" in said for said in labels(monitor()))


def test_the_chart_of_the_swaps_says_where_it_ends():
    record = [*map(bundled, range(2020, 2027)), *made_up_future(2028, lambda y: 4 * (y > 2025))]
    result = monitor(releases=record)
    how_to_read, key = slides.swaps(result, examine(result))
    assert how_to_read.endswith("nothing of any year or alarm after 2024.")
    assert f"a strong alarm in {result.strictest_alarm.first_crossing}" in key


def test_the_imbalance_chart_draws_the_averages_that_it_names():
    release = bundled(2026)
    years, gaps = imbalance_chart(release, periods_of(release)).axes
    series = release.imbalance
    usual, averages = series.loc[:2019].mean(), [series.loc[2020:2024].mean(), series[2025]]
    for lines, heights in zip(years.collections, [[usual], averages], strict=True):
        assert [each[0, 1] for each in lines.get_segments()] == pytest.approx(heights)
    heights = [bar.get_height() for bar in gaps.patches]
    assert heights == pytest.approx(3.664 * (usual - np.array(averages)))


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
