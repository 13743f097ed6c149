"""The chart beside the lead: each test's running score against its alarm lines, in plain words."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from ..analysis.headline import grade
from ..analysis.record import Record
from ..analysis.second_watch import WatchTest, without_evidence
from ..display.alarms import EARLY_WARNING, SECOND_WATCH, first_watch_name
from ..display.charts import periods_shown, ring
from ..display.theme import GREY, INK, NARROW, level_style, styled
from ..maths.arrays import Floats
from ..maths.procedure import LevelTest
from ..phrases import percent, sentence

_FAR = 2.5
_LINE_OF_TEXT = 0.1  # of a panel's height


def plain_chart(result: Record) -> Figure:
    second = result.second
    with styled():
        size = NARROW, 4.8 if second else 3.4
        figure, axes = plt.subplots(2 if second else 1, figsize=size, sharex=True, squeeze=False)
        start, years = (
            result.design.baseline_end,
            result.design.baseline_end + np.arange(1.0, periods_shown(result) + 1),
        )
        path = {start: 0.0} | {step.year: step.statistic for step in result.steps}
        lines = [-result.boundary.critical(test.alpha, len(years)) for test in result.tests]
        _panel(axes[0, 0], first_watch_name(result.design), path, years, lines, result.tests)
        if second:
            last = min(second.steps[-1].year + 4, second.last_year)
            years = np.arange(second.first_year, last + 1.0)
            # Drawn downwards too, and from where it would be with no evidence, which is then level.
            level = without_evidence(len(years))
            path = {s.year: level[n] - s.statistic for n, s in enumerate(second.steps)}
            lines = [level - test.threshold for test in second.tests]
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
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot([*path], [*path.values()], "o-", color=INK, markersize=4, linewidth=2, zorder=3)
    for rank, (test, line) in enumerate(zip(tests, lines, strict=True)):
        ax.plot(years, line, marker="_" if len(years) == 1 else "", **level_style(rank))
        if test.first_crossing is not None:
            ring(ax, test.first_crossing, path[test.first_crossing], rank, len(tests))
    is_squeezed = _scale(ax, max(map(abs, path.values())), max(abs(line).max() for line in lines))
    labels = [_name_of(test, tests, name) for test in tests]
    colours = [level_style(rank)["color"] for rank in range(len(tests))]
    _label(
        ax,
        [
            *zip((line[-1] for line in lines), labels, colours, strict=True),
            (0, "no evidence", GREY),
        ],
    )
    rule = f"alarm if the score hits {'the last' if name == SECOND_WATCH else 'a'} line"
    ax.set_title(f"{sentence(name)}: {rule}", fontweight="bold", size=9)
    ax.set_ylabel("Score (lower is worse)" + ("\nsqueezed far from 0" if is_squeezed else ""))
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.grid(False)


def _scale(ax: Axes, farthest_point: float, farthest_line: float) -> bool:
    """A score far past the lines would press them together, so there the scale is logarithmic."""
    is_squeezed = bool(farthest_point > _FAR * farthest_line)
    if is_squeezed:
        ax.set_yscale("symlog", linthresh=farthest_line, linscale=1.5)
        steps = [sign * each * 10**n for sign in (-1, 1) for each in (1, 3) for n in range(5)]
        ax.set_yticks([0, *(each for each in steps if abs(each) > farthest_line / 2)])
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_locator(NullLocator())
    ax.margins(x=0.03, y=0.12)
    ax.autoscale()
    return is_squeezed


def _name_of(
    test: LevelTest | WatchTest, tests: Sequence[LevelTest | WatchTest], watch: str
) -> str:
    if watch == SECOND_WATCH and test is not tests[0]:
        return f"{'faint' if test is tests[-1] else 'louder'} {EARLY_WARNING}"
    is_the_only = [grade(each.alpha) for each in tests].count(grade(test.alpha)) == 1
    return f"{grade(test.alpha) if is_the_only else percent(test.alpha)} alarm"


def _label(ax: Axes, labels: Sequence[tuple[float, str, str]]) -> None:
    """Each at the right edge, at its line's height or as near as leaves the others room."""
    ordered = sorted(labels)
    low, high, *places = ax.yaxis.get_transform().transform(
        [*ax.get_ylim(), *(each[0] for each in ordered)]
    )
    heights = (np.array(places) - low) / (high - low)
    room = _LINE_OF_TEXT * np.arange(len(ordered))
    spread = np.maximum.accumulate(heights - room) + room
    spread -= max(spread[-1] - 1, 0)
    for height, (_, text, colour) in zip(spread, ordered, strict=True):
        ax.text(1.015, height, text, transform=ax.transAxes, color=colour, va="center")
