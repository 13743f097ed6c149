"""Draw each test's score against its alarm lines."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.headline import grade
from ..analysis.record import Record
from ..analysis.scores import Score, scores_of
from ..display.alarms import (
    kind_of_crossing,
    watch_name,
)
from ..display.charts import ring
from ..display.theme import FOR_A_PHONE, GREY, INK, NARROW, level_style, styled
from ..maths.options import ALPHAS
from ..phrases import percent, sentence


def score_chart(result: Record) -> Figure:
    scores = scores_of(result)
    with styled(**FOR_A_PHONE):
        figure, axes = plt.subplots(len(scores), figsize=(NARROW, 2.9 * len(scores)), squeeze=False)
        for ax, score in zip(axes[:, 0], scores, strict=True):
            name = watch_name(result.design, score.is_second)
            ax.set_title(f"{sentence(name)}: score and alarm lines")
            _panel(ax, score)
    return figure


def _panel(ax: Axes, score: Score) -> None:
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot([*score.path], [*score.path.values()], "o-", color=INK, ms=4, zorder=3, label="score")
    for rank, test in enumerate(score.tests):
        strength = grade(test.alpha) if tuple(score.lines) == ALPHAS else percent(test.alpha)
        label = f"{strength} {kind_of_crossing(score.is_second, strength)}"
        marker = "_" if len(score.years) == 1 else ""
        ax.plot(
            score.years, score.lines[test.alpha], marker=marker, label=label, **level_style(rank)
        )
        if year := test.first_crossing:
            ring(ax, year, score.path[year], rank, len(score.tests), 0.8)
    # A score far past the lines would press them together, so its scale then turns logarithmic.
    highest_line = max(line.max() for line in score.lines.values())
    if max(map(abs, score.path.values()), default=0) > 4 * highest_line:
        ax.set_yscale("symlog", linthresh=10, linscale=2)
        ax.yaxis.set_major_formatter("{x:g}")
    ax.margins(y=0.12)
    ax.set_ylabel("Score (higher is worse)")
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.legend(loc="upper center", bbox_to_anchor=(0.45, -0.12), ncols=2, columnspacing=1)
