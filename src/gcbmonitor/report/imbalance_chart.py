"""The imbalance itself: as the newest release gives it, and as each year was first published."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.findings import baseline_mean
from ..analysis.record import Record
from ..display.theme import BLUE, GREY, INK, NARROW, STYLE, VERMILION
from ..phrases import fixed

NOW, FIRST, FIRST_BASELINE = "In this release", "As first published", "That release's baseline mean"


def imbalances(result: Record) -> pd.DataFrame:
    """By year, in GtC/yr. Only a tested year has the last two columns."""
    first = {s.year: (s.imbalance, baseline_mean(result, s.release)) for s in result.steps}
    table = pd.DataFrame(first.values(), list(first), [FIRST, FIRST_BASELINE], dtype=float)
    now = result.releases[result.release].imbalance
    return now.to_frame(NOW).join(table).rename_axis("Year")


def imbalance_chart(result: Record) -> Figure:
    table, end = imbalances(result), result.design.baseline_end
    tested = table.dropna()
    with plt.rc_context(STYLE):
        figure, (now, first) = plt.subplots(2, figsize=(NARROW + 1, 5), sharey=True)
        now.plot(table[NOW], color=GREY, linewidth=1)
        _average(now, table[NOW].loc[:end], "baseline", BLUE)
        _monitored(now, tested[NOW])
        now.set_title(f"As release {result.release} gives it")
        first.plot(tested[FIRST], color=GREY, linewidth=1)
        label = (
            f"baseline of each year's release: {fixed(tested[FIRST_BASELINE].mean(), sign=True)}"
        )
        years = tested.index.to_numpy()
        first.hlines(tested[FIRST_BASELINE], years - 0.5, years + 0.5, BLUE, lw=2.5, label=label)
        _monitored(first, tested[FIRST])
        first.set_title("The monitored years as first published, which the test uses")
        first.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        for ax in (now, first):
            ax.axhline(0, color=INK, linewidth=0.6)
            ax.set_ylabel("GtC/yr")
            ax.legend(loc="lower left", title="Averages", alignment="left")
        low, high = now.get_ylim()
        now.set_ylim(low - 0.5 * (high - low), high)  # room for the legend
        figure.suptitle("The imbalance: reported emissions minus carbon found")
    return figure


def _monitored(ax: Axes, series: pd.Series) -> None:
    ax.plot(series, "o", color=INK, markersize=3, zorder=3)
    _average(ax, series, "monitored years (dots)", VERMILION)


def _average(ax: Axes, series: pd.Series, name: str, colour: str) -> None:
    label = f"{name}: {fixed(series.mean(), sign=True)}"
    first, last = series.index[0] - 0.5, series.index[-1] + 0.5
    ax.hlines(series.mean(), first, last, colour, lw=2.5, label=label)
