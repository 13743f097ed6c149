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
from ..analysis.second_watch import SecondWatch
from ..data.release import FLUX_NAMES, Release
from ..data.revisions import yearly_change
from ..sequential.methods import ALL_METHODS
from .phrases import fixed, percent, sentence
from .theme import BLUE, GREY, INK, STYLE, VERMILION, WIDTH, level_style

_YEARS_AHEAD = 4


def plot_monitor(result: Result, ax: Axes | None = None) -> Axes:
    """The statistic against the boundaries, with each first crossing ringed."""
    with plt.rc_context(STYLE):
        if ax is None:
            _, ax = plt.subplots(figsize=(WIDTH, 3.8))
        start = result.design.baseline_end
        shown = max(len(result.steps) + _YEARS_AHEAD, 8)
        shown = min(shown, result.design.horizon or shown)
        years = start + np.arange(1, shown + 1)
        path = {step.year: step.statistic for step in result.steps}

        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.plot([start, *path], [0, *path.values()], color=INK, linewidth=2, zorder=3)
        ax.plot([*path], [*path.values()], "o", color=INK, zorder=3, label="Statistic Z")
        for rank, test in reversed(list(enumerate(result.tests))):
            style = level_style(rank)
            label = f"{percent(test.alpha)} boundary"
            if test.first_crossing is not None:
                label += f", crossed in {test.first_crossing}"
                _ring(ax, test.first_crossing, path, rank, len(result.tests))
            limits = -result.boundary.critical(test.alpha, shown)
            ax.plot(years, limits, marker="_" if shown == 1 else "", label=label, **style)

        ax.set_title(
            f"Release {result.release}: an alarm is raised when Z falls to a boundary",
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


def _ring(ax: Axes, year: int, path: dict[int, float], rank: int, levels: int) -> None:
    """Mark a first crossing. The rings of one year nest, with the strictest outside."""
    size, colour = 13 + 4 * (levels - 1 - rank), level_style(rank)["color"]
    ax.plot(year, path[year], "o", markersize=size, mfc="none", markeredgewidth=1.8, color=colour)


def plot_second_watch(watch: SecondWatch, ax: Axes) -> None:
    path = {step.year: step.statistic for step in watch.steps}
    ax.plot([*path], [*path.values()], "o-", color=INK, zorder=3, label="Evidence")
    for rank, test in reversed(list(enumerate(watch.tests))):
        label = f"{percent(test.alpha)} threshold"
        if test.first_crossing is not None:
            label += f", reached in {test.first_crossing}"
            _ring(ax, test.first_crossing, path, rank, len(watch.tests))
        ax.axhline(test.threshold, label=label, **level_style(rank))
    if max(path.values(), default=0) > 3 * watch.tests[0].threshold:
        ax.set_yscale("symlog", linthresh=10, linscale=2)  # or the thresholds would merge
        ax.yaxis.set_major_formatter("{x:g}")
    ax.set_title("The second watch: an alarm when the evidence rises to a line", fontweight="bold")
    ax.set(xlabel="Year", ylabel="Log of the summed likelihood ratio")
    ax.set_xlim(watch.first_year - 0.5, watch.last_year + 0.5)
    ax.margins(y=0.1)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)


def plot_yearly_change(release: Release, year: int, ax: Axes) -> None:
    """Each flux's effect on the change in the imbalance."""
    effects = yearly_change(release, year)["effect"]
    colours = [BLUE if effect > 0 else VERMILION for effect in effects.iloc[:-1]] + [INK]
    labels = [FLUX_NAMES[flux] for flux in effects.index[:-1]] + ["total"]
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
    """Each estimate's last Z, by flux and family, coloured by its strictest alarm in any year."""
    record = examination.of_record
    year, published = record.steps[-1].year, record.steps[-1].statistic
    alarms = {t.alpha: f"alarm at {percent(t.alpha)}" for t in record.tests}
    colours = {label: level_style(rank)["color"] for rank, label in enumerate(alarms.values())}
    swaps = sorted(examination.swaps, key=lambda swap: list(FLUX_NAMES).index(swap.flux))
    points = pd.DataFrame(
        {
            "row": f"{sentence(FLUX_NAMES[swap.flux])}: {swap.family}",
            "name": swap.name.partition(" (")[0][:24],
            "Z": swap.statistic,
            "verdict": alarms.get(swap.outcome.strictest_alarm or 0, "no alarm"),
        }
        for swap in swaps
    )
    places, rows = pd.factorize(points["row"])
    # Neighbours take turns on three lines: unlike a jitter, that is the same in every run.
    turn = points.groupby("row")["Z"].rank(method="first") % 3
    points["height"] = places + 0.17 * (turn - 1)
    verdicts = [v for v in (*colours, "no alarm") if v in set(points["verdict"])]

    with plt.rc_context({**STYLE, "text.parse_math": False}):
        if ax is None:
            _, ax = plt.subplots(figsize=(WIDTH, 1.9 + 0.38 * len(rows)))
        sns.scatterplot(
            points,
            x="Z",
            y="height",
            hue="verdict",
            style="verdict",
            hue_order=verdicts,
            style_order=verdicts[::-1],
            palette=colours | {"no alarm": BLUE},
            s=42,
            zorder=3,
            ax=ax,
        )
        for _, row in points.groupby("row"):
            ends = {row["Z"].idxmin(): (-6, "right"), row["Z"].idxmax(): (6, "left")}
            for index, (offset, side) in ends.items():
                at = tuple(row.loc[index, ["Z", "height"]])
                text: Any = {"ha": side, "va": "center", "fontsize": 7, "color": INK, "zorder": 2.5}
                text["bbox"] = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
                ax.annotate(row["name"][index], at, (offset, 0), textcoords="offset points", **text)
        ax.axvline(published, color=INK, linewidth=1.6, label="Z with the budget's figures")
        for rank, test in enumerate(record.tests):
            label = f"{percent(test.alpha)} boundary"
            ax.axvline(test.boundary[-1], linewidth=1.1, label=label, **level_style(rank))
        ax.set_yticks(range(len(rows)), rows)
        ax.set(ylabel="", ylim=(len(rows) - 0.5, -0.5))
        ax.set_xlabel(f"Z in {year}. A mark shows the strictest alarm in any year up to then.")
        ax.margins(x=0.17)
        ax.set_title(f"Release {record.release}: one estimate at a time", fontweight="bold")
        ax.legend(loc="upper center", bbox_to_anchor=(0.3, -0.14), ncols=4)
    return ax
