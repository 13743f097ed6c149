"""Draw the imbalance as the newest release gives it, and the gap of each five-year period."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.findings import baseline_mean
from ..analysis.periods import Period
from ..analysis.record import Record
from ..data.fluxes import CO2_PER_CARBON
from ..data.release import Release
from ..design import BASELINE_END
from ..display.theme import BLUE, GREY, INK, NARROW, VERMILION, styled
from ..phrases import fixed, span
from .period_words import share

_SIDE_BY_SIDE = 5  # periods whose years fit on one line
NOW, FIRST, FIRST_BASELINE = "In this release", "As first published", "That release's baseline mean"


def imbalances(result: Record) -> pd.DataFrame:
    """By year, in GtC/yr. Only a tested year has the last two columns."""
    first = {s.year: (s.imbalance, baseline_mean(result, s.release)) for s in result.steps}
    table = pd.DataFrame(first.values(), list(first), [FIRST, FIRST_BASELINE], dtype=float)
    now = result.releases[result.release].imbalance
    return now.to_frame(NOW).join(table).rename_axis("Year")


def imbalance_chart(release: Release, periods: Sequence[Period]) -> Figure:
    with styled():
        figure, (years, gaps) = plt.subplots(2, figsize=(NARROW + 1, 5))
        _years(years, release, periods)
        _gaps(gaps, periods)
        figure.suptitle("The imbalance, and its gap in each period")
    return figure


def _years(ax: Axes, release: Release, periods: Sequence[Period]) -> None:
    series = release.imbalance
    usual = series.loc[:BASELINE_END].mean()
    starts = [each.first_year - 0.5 for each in periods]
    ends = [each.last_year + 0.5 for each in periods]
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.plot(series, color=GREY, linewidth=1)
    label = f"average of {span(series.index[0], BASELINE_END)}: {fixed(usual, sign=True)}"
    ax.hlines(usual, series.index[0], ends[-1], BLUE, lw=2, label=label)
    averages = [usual - each.gap for each in periods]
    ax.hlines(averages, starts, ends, VERMILION, lw=3, label="average of each period")
    ax.set(
        title=f"Reported emissions minus carbon found, in release {release.year}", ylabel="GtC/yr"
    )
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.25 * (high - low), high)  # room for the legend
    ax.legend(loc="lower left")


def _gaps(ax: Axes, periods: Sequence[Period]) -> None:
    joint = "\n" if len(periods) > _SIDE_BY_SIDE else ""
    labels = [span(each.first_year, each.last_year).replace("-", f"-{joint}") for each in periods]
    gaps = [CO2_PER_CARBON * each.gap for each in periods]
    margins = [CO2_PER_CARBON * each.margin for each in periods]
    ax.axhline(0, color=INK, linewidth=0.6)
    bars = ax.bar(labels, gaps, 0.55, yerr=margins, color=VERMILION, ecolor=INK, capsize=4)
    ax.bar_label(bars, [share(each) for each in periods], padding=2)
    ax.set(
        title="The gap, its margin, and its share of reported fossil emissions", ylabel="GtCO₂/yr"
    )
    ax.set_xlim(-0.7, len(periods) - 0.3)
    ax.margins(y=0.15)
    ax.grid(False, axis="x")
