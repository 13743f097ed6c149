"""A saved chart stands alone, and the page's own notes follow its settings."""

from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from support import bundled, file_of, following, made_up_future

from gcbmonitor import add_release, examine, load_release, monitor
from gcbmonitor.display._labels import labelled
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.report import _slides, prose

pytestmark = pytest.mark.usefixtures("as_fitted")


def labels(result):
    return [
        f"{_slides.heading(result)} {_slides.footnote(result, '')}",
        f"{_slides.heading_with_verdict(result)} {_slides.footnote_with_verdict(result)}",
    ]


def test_every_chart_names_the_gas_the_edition_and_the_source():
    for said in labels(monitor(2026)):
        for words in ("CO₂", "2026 edition (preliminary)", "Source: Global Carbon Project"):
            assert words in said
    assert "preliminary" not in " ".join(labels(monitor(2025)))


def test_a_what_if_another_design_and_ones_own_figures_are_on_every_chart():
    assert all("design (horizon 5)" in said for said in labels(monitor(2026, horizon=5)))
    own = monitor(releases=[bundled(2020), following(bundled(2020), 0)])
    assert all("Source: your own" in said and "edition" not in said for said in labels(own))
    add_release(file_of(following(load_release(), 0.3)))
    assert all("A what-if, not a real result" in said for said in labels(monitor()))


def test_the_chart_of_the_swaps_says_where_it_ends():
    record = [*map(bundled, range(2020, 2027)), *made_up_future(2028, lambda y: 4 * (y > 2025))]
    said = _slides.swaps(examine(monitor(releases=record)))
    assert said.startswith("Up to 2024, 4 of 7 distinct family means would remove the alarm. This")


def test_the_labels_lie_outside_the_chart_and_only_in_the_saved_copy():
    figure, _ = plt.subplots(figsize=(5, 3))
    with labelled(figure, "word " * 40, "$a^$ " * 80) as extent:
        assert extent.y0 < -0.3
        assert extent.y1 > 3.3
        assert extent.width < 5.1
    Exhibits(Path("out"))._labelled_figure(figure, "chart", "", "above", "below")
    assert plt.imread("out/figures/chart.png").shape[0] > 3.2 * 220
    assert not figure.texts


def test_the_simulations_standard_error_is_that_of_the_level_shown():
    # 100 sqrt(a (1 - a) / 20,000) is 0.15 at 5% and 0.33 at 32%.
    assert "near 5% their standard error is 0.2" in prose.method_notes(monitor(2026))[0]
    assert "32% their standard error is 0.3" in prose.method_notes(monitor(2026, alphas=0.32))[0]
