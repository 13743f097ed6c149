"""The chart beside the lead: each test's running score against its alarm lines, in plain words."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.headline import grade
from ..analysis.record import Record
from ..analysis.second_watch import WatchTest
from ..display.alarms import EARLY_WARNING, SECOND_WATCH, first_watch_name
from ..display.charts import ring, years_shown
from ..display.theme import INK, NARROW, STYLE, level_style
from ..maths.arrays import Floats
from ..maths.procedure import LevelTest
from ..phrases import percent, sentence


def plain_chart(result: Record) -> Figure:
    second = result.second
    with plt.rc_context(STYLE):
        size = NARROW, 4.4 if second else 3.4
        figure, axes = plt.subplots(2 if second else 1, figsize=size, sharex=True, squeeze=False)
        start, years = result.design.baseline_end, years_shown(result)
        path = {start: 0.0} | {step.year: step.statistic for step in result.steps}
        lines = [-result.boundary.critical(test.alpha, len(years)) for test in result.tests]
        _panel(axes[0, 0], first_watch_name(result.design), path, years, lines, result.tests)
        if second:
            # Drawn downwards too, so that both panels read the same way.
            path = {step.year: -step.statistic for step in second.steps}
            years = np.arange(second.first_year, min(max(path) + 4, second.last_year) + 1.0)
            lines = [np.full(len(years), -test.threshold) for test in second.tests]
            _panel(axes[1, 0], SECOND_WATCH, path, years, lines, second.tests)
    return figure


def _panel(
    ax: Axes,
    name: str,
    path: dict[int, float],
    years: Floats,
    lines: Sequence[Floats],
    tests: Sequence[LevelTest | WatchTest],
) -> None:
    # A score that has run far past the lines would squeeze them together, so it leaves the chart.
    deepest = min(line.min() for line in lines)
    crossings = [path[test.first_crossing] for test in tests if test.first_crossing]
    bottom = max(min(deepest, *path.values()), min([1.7 * deepest, *crossings])) + 0.2 * deepest
    top = min(max(0, *path.values()), -2 * deepest) - 0.12 * deepest
    ax.plot([*path], [*path.values()], "o-", color=INK, markersize=4, linewidth=2, zorder=3)
    names, height = [grade(test.alpha) for test in tests], -np.inf
    for rank, (test, line) in enumerate(zip(tests, lines, strict=True)):
        style = level_style(rank)
        ax.plot(years, line, marker="_" if len(years) == 1 else "", **style)
        label = f"{names[rank] if names.count(names[rank]) == 1 else percent(test.alpha)} alarm"
        label = EARLY_WARNING if rank and name == SECOND_WATCH else label
        height = max(line[-1], height + (top - bottom) * 0.09)  # so that labels do not overlap
        place: Any = {"xytext": (4, 0), "textcoords": "offset points", "va": "center"}
        ax.annotate(
            label,
            (1, height),
            xycoords=ax.get_yaxis_transform(),
            color=style["color"],
            **place,
        )
        if test.first_crossing is not None:
            ring(ax, test.first_crossing, path, rank, len(tests))
    rule = f"an alarm if the score falls to {'the last' if name == SECOND_WATCH else 'a'} line"
    ax.set_title(f"{sentence(name)}: {rule}", fontweight="bold", size=9)
    ax.set(ylabel="Score (lower is worse)", yticks=[], ylim=(bottom, top))
    ax.margins(x=0.02)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.grid(False)
