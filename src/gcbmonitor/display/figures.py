"""The figures that both the report and the paper's notebooks draw."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..analysis.examination import Examination
from ..analysis.result import Result
from ..arrays import Floats
from ..data.fluxes import FLUX_NAMES
from ..data.release import Release
from ..data.revisions import yearly_change
from ..phrases import _moved, fixed, percent, sentence
from ..sequential.methods import ALL_METHODS
from .theme import BLUE, GREY, INK, NARROW, STYLE, VERMILION, WIDTH, level_style
from .verdict import edition

_YEARS_AHEAD = 4


def years_shown(result: Result) -> Floats:
    count = max(len(result.steps) + _YEARS_AHEAD, 8)
    return result.design.baseline_end + np.arange(
        1.0, min(count, result.design.horizon or count) + 1
    )


def plot_monitor(result: Result, ax: Axes | None = None) -> Axes:
    """The statistic against the boundaries, with each first crossing ringed."""
    with plt.rc_context(STYLE):
        if ax is None:
            _, ax = plt.subplots(figsize=(WIDTH, 3.8))
        start, years = result.design.baseline_end, years_shown(result)
        shown = len(years)
        path = {step.year: step.statistic for step in result.steps}

        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.plot([start, *path], [0, *path.values()], color=INK, linewidth=2, zorder=3)
        ax.plot([*path], [*path.values()], "o", color=INK, zorder=3, label="Statistic Z")
        for rank, test in reversed(list(enumerate(result.tests))):
            style = level_style(rank)
            label = f"{percent(test.alpha)} boundary"
            if test.first_crossing is not None:
                label += f", crossed in {test.first_crossing}"
                ring(ax, test.first_crossing, path, rank, len(result.tests))
            limits = -result.boundary.critical(test.alpha, shown)
            ax.plot(years, limits, marker="_" if shown == 1 else "", label=label, **style)

        ax.set_title(
            f"Release {edition(result)}: an alarm is raised when Z falls to a boundary",
            fontweight="bold",
        )
        ax.set(
            xlabel="Year",
            ylabel=f"Z ({ALL_METHODS[result.design.method].meaning})",
            xlim=(start - 0.2, years[-1] + 0.2),
        )
        bottom, top = ax.get_ylim()
        ax.set_ylim(bottom - 0.12 * (top - bottom), max(top, 0.6))
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.ticklabel_format(useOffset=False)
        ax.legend(loc="lower left")
    return ax


def ring(ax: Axes, year: int, path: dict[int, float], rank: int, levels: int) -> None:
    """Mark a first crossing. The rings of one year nest, with the strictest outside."""
    size, colour = 13 + 4 * (levels - 1 - rank), level_style(rank)["color"]
    ax.plot(year, path[year], "o", markersize=size, mfc="none", markeredgewidth=1.8, color=colour)


def plot_yearly_change(release: Release, year: int, ax: Axes) -> None:
    """Each flux's own change, beside its effect on the imbalance."""
    changes = yearly_change(release, year)
    effects = changes["effect"]
    colours = [BLUE if effect > 0 else VERMILION for effect in effects.iloc[:-1]] + [INK]
    names = FLUX_NAMES | {"fossil": "reported fossil emissions"}
    labels = [f"{names[flux]} {_moved(change)}" for flux, change in changes["change"].items()]
    bars = ax.barh(labels, effects, color=colours, height=0.65)
    ax.bar_label(bars, [fixed(effect, sign=True) for effect in effects], padding=3)
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.yaxis.set_inverted(True)
    ax.grid(False, axis="y")
    ax.use_sticky_edges = False
    ax.margins(x=0.2)
    ax.set(
        title=f"{year - 1} to {year}, in release {release.year}",
        xlabel="Effect on the imbalance (GtC/yr)",
    )


def plot_examination(examination: Examination, ax: Axes | None = None) -> Axes:
    """Each estimate's last Z by family, with the family's mean, and their strictest alarms."""
    record = examination.of_record
    year, published = record.steps[-1].year, record.steps[-1].statistic
    alarms = {t.alpha: f"alarm at {percent(t.alpha)}" for t in record.tests}
    colours = {label: level_style(rank)["color"] for rank, label in enumerate(alarms.values())}
    colours["no alarm"] = BLUE
    points, means = (
        pd.DataFrame(
            {
                "row": f"{sentence(FLUX_NAMES[swap.flux])}:\n{swap.family}",
                "Z": swap.statistic,
                "verdict": alarms.get(swap.outcome.strictest_alarm or 0, "no alarm"),
            }
            for swap in sorted(swaps, key=lambda swap: list(FLUX_NAMES).index(swap.flux))
        )
        for swaps in (examination.swaps, examination.families)
    )
    places, rows = pd.factorize(points["row"])
    # Neighbours take turns on three lines: unlike a jitter, that is the same in every run.
    turn = points.groupby("row")["Z"].rank(method="first") % 3
    points["height"] = places + 0.11 * (turn - 1)
    verdicts = [verdict for verdict in colours if verdict in set(points["verdict"])]

    with plt.rc_context({**STYLE, "text.parse_math": False}):
        if ax is None:
            _, ax = plt.subplots(figsize=(NARROW + 1, 2.0 + 0.45 * len(rows)))
        by_verdict = {"hue": "verdict", "hue_order": verdicts, "palette": colours}
        by_verdict |= {"style": "verdict", "style_order": verdicts[::-1]}
        sns.scatterplot(points, x="Z", y="height", s=30, zorder=3, ax=ax, **by_verdict)
        diamond: Any = {"marker": "D", "s": 75, "c": "none", "edgecolors": INK, "linewidths": 1.6}
        ax.scatter(
            means["Z"], rows.get_indexer(means["row"]), zorder=4, label="family's mean", **diamond
        )
        ax.axvline(published, color=INK, linewidth=1.6, label="the budget's own Z")
        for rank, test in enumerate(record.tests):
            label = f"{percent(test.alpha)} boundary"
            ax.axvline(test.boundary[-1], linewidth=1.1, label=label, **level_style(rank))
        ax.set_yticks(range(len(rows)), list(rows), size=8.5)
        ax.set(ylabel="", ylim=(len(rows) - 0.5, -0.5))
        ax.set_xlabel(f"Z in {year} (an earlier alarm keeps its symbol)")
        ax.set_title(
            f"The test's score with other datasets,\nfrom release {edition(record)}",
            fontweight="bold",
        )
        ax.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.55 / (0.5 * len(rows) + 0.5)), ncols=2
        )
    return ax
