"""The figures that both the report and the paper's notebooks draw."""

import textwrap
from collections.abc import Sequence
from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from ..analysis.examination import Swaps
from ..data.fluxes import FLUX_NAMES
from ..data.release import Release
from ..data.revisions import yearly_change
from ..maths.methods import METHODS
from ..maths.options import METHOD
from ..maths.period_labels import month_of
from ..maths.procedure import Watch
from ..phrases import fixed, listed, percent, sentence
from .theme import BLUE, GREY, INK, NARROW, STYLE, VERMILION, WIDTH, level_style, styled
from .verdict import edition

_YEARS_AHEAD = 4
_NARROW_AXES, _SMALL = 4.0, 7.5  # inches and points: a journal's column


def _periods_shown(watch: Watch) -> int:
    """Return how many periods of a boundary to draw: those tested, and a few to come."""
    count = max(len(watch.steps) + _YEARS_AHEAD, 8)
    return min(count, watch.design.horizon or count)


def _in_years(period: Any) -> float:
    return (month_of(period) or 0) / 12


def plot_watch(
    watch: Watch,
    subject: str,
    ax: Axes | None,
    label: str | None,
    colour: Any,
    signs: Sequence[int] = (1,),
    notes: Sequence[str] = (),
) -> Axes:
    """Draw the statistic against the boundaries, with each first crossing ringed.

    `signs` has 1 for boundaries below and -1 for boundaries above. `notes` go under the title.
    Several watches may share the axes, and then share any boundary that is the same.
    """
    with styled():
        if ax is None:
            _, ax = plt.subplots(figsize=(WIDTH, 3.8))
        is_narrow = ax.bbox.width / ax.figure.dpi < _NARROW_AXES
        start, *years = (
            _in_years(watch.design.baseline_end + n) for n in range(_periods_shown(watch) + 1)
        )
        path = {start: 0.0} | {_in_years(step.year): step.statistic for step in watch.steps}
        line: Any = {"color": INK if colour is None else colour, "zorder": 3}
        line |= {"linewidth": 1.4, "markersize": 3.5} if is_narrow else {"linewidth": 2}
        name = "Statistic Z" if label is None else label
        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.plot([*path][:2], [*path.values()][:2], **line)  # from zero, which is no step
        ax.plot(
            [*path][1:], [*path.values()][1:], "o-" if len(path) < 60 else "-", label=name, **line
        )
        for rank, test in reversed(list(enumerate(watch.tests))):
            name = f"{percent(test.alpha)} boundary"
            if test.first_crossing is not None:
                name += f", crossed in {test.first_crossing}" if label is None else ""
                crossing = _in_years(test.first_crossing)
                ring(ax, crossing, path[crossing], rank, len(watch.tests), 0.6 if is_narrow else 1)
            critical = watch.boundary.critical(test.alpha / len(signs), len(years))
            for limits, text in zip(-np.outer(signs, critical), (name, "_above"), strict=False):
                if not any(np.array_equal(each.get_ydata(), limits) for each in ax.lines):
                    marker = "_" if len(years) == 1 else ""
                    ax.plot(years, limits, marker=marker, label=text, **level_style(rank))

        moves = " or ".join("falls" if sign > 0 else "rises" for sign in signs)
        rule = f"an alarm is raised when Z {moves} to a boundary"
        if notes:
            rule += "\n" + textwrap.fill(f"Note that {listed(notes)}.", 45 if is_narrow else 85)
        # What one line says of itself, such as that it is a what-if, a later one must not erase.
        said = ax.get_title("left").partition(":")[0]
        subject = said if "(" in said and "(" not in subject else subject
        title = f"{subject}:\n{rule}" if is_narrow else f"{subject}: {rule}"
        size = _SMALL if is_narrow else STYLE["axes.titlesize"]
        ax.set_title(title, fontweight="bold", size=size)
        meaning = METHODS.get(watch.design.method, METHODS[METHOD]).meaning
        ax.set(xlabel="Year", ylabel=f"Z ({meaning})")
        _frame(ax, is_narrow)
    return ax


def _frame(ax: Axes, is_narrow: bool) -> None:
    """Limits that hold every line so far, and a legend with the statistics first."""
    low, high = ax.dataLim.intervaly
    span = high - low
    ax.set_xlim(ax.dataLim.intervalx + np.array([-0.2, 0.2]))
    ax.set_ylim(low - (0.08 if is_narrow else 0.18) * span, max(high + 0.05 * span, 0.6))
    ax.xaxis.set_major_locator(MaxNLocator(4 if is_narrow else 10, integer=True))
    ax.ticklabel_format(useOffset=False)
    named = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    entries = sorted(named, key=lambda line: "% boundary" in str(line.get_label()))
    if is_narrow:  # beneath, where it covers no line
        below = offset_copy(ax.transAxes, cast(Figure, ax.figure), y=-24, units="points")
        place: Any = {"loc": "upper center", "bbox_to_anchor": (0.45, 0), "bbox_transform": below}
        ax.legend(handles=entries, ncols=2, fontsize=_SMALL - 1, frameon=False, **place)
        ax.tick_params(labelsize=_SMALL)
        for axis in (ax.xaxis, ax.yaxis):
            axis.label.set_fontsize(_SMALL)
    else:
        ax.legend(handles=entries, loc="lower left" if low < -high / 2 else "upper left")


def ring(ax: Axes, year: float, height: float, rank: int, levels: int, scale: float = 1) -> None:
    """Mark a first crossing. The rings of one year nest, with the strictest outside."""
    size, colour = scale * (13 + 4 * (levels - 1 - rank)), level_style(rank)["color"]
    ax.plot(year, height, "o", markersize=size, mfc="none", markeredgewidth=1.8, color=colour)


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


def plot_examination(examination: Swaps, ax: Axes | None = None) -> Axes:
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

    with styled(**{"text.parse_math": False}):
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


def _moved(change: float) -> str:
    amount = round(float(change), 2)
    return f"{'rose' if amount > 0 else 'fell'} {fixed(abs(amount))}" if amount else "unchanged"
