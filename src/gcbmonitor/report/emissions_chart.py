"""Draw reported fossil emissions beside the emissions that the carbon found would imply."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.record import Record
from ..data.fluxes import CO2_PER_CARBON
from ..design import BASELINE_END
from ..display.answers import stretch_to_show
from ..display.theme import BLUE, FOR_A_PHONE, NARROW, ORANGE, VERMILION, styled
from ..phrases import span

_FIRST_SHOWN = 2000
REPORTED, IMPLIED, NOISE = (
    "Reported fossil emissions",
    "Emissions that the carbon found implies",
    "Range of usual yearly errors",
)


def emissions(result: Record) -> pd.DataFrame:
    """Return the chart's figures in GtCO2 a year. The noise is two standard deviations."""
    release = result.releases[result.release]
    baseline, fossil = release.imbalance.loc[:BASELINE_END], release.fluxes["fossil"]
    gap = baseline.mean() - release.imbalance
    table = pd.DataFrame({REPORTED: fossil, IMPLIED: fossil + gap, NOISE: 2 * baseline.std()})
    return CO2_PER_CARBON * table.loc[_FIRST_SHOWN:].rename_axis("Year")


def emissions_chart(result: Record) -> Figure:
    table, stretch = emissions(result), stretch_to_show(result)
    finding = "The carbon found gives no clear sign\nthat emissions are higher than reported"
    with styled(**FOR_A_PHONE):
        figure, ax = plt.subplots(figsize=(NARROW, 3.7))
        ax.plot(table[REPORTED], color=BLUE, linewidth=2.5, label=REPORTED)
        ax.plot(table[IMPLIED], "o-", color=VERMILION, linewidth=1, markersize=4, label=IMPLIED)
        band = table[REPORTED] - table[NOISE], table[REPORTED] + table[NOISE]
        ax.fill_between(table.index, *band, color=BLUE, alpha=0.14, linewidth=0, label=NOISE)
        if stretch:
            first, last = stretch.years.first_year, stretch.years.last_year
            ax.axvspan(
                first - 0.5,
                last + 0.5,
                color=ORANGE,
                alpha=0.25,
                lw=0,
                label="Years with the strongest evidence",
            )
            finding = "The newest figures show no clear gap,\nalthough a test has reacted"
            if stretch.years.is_clear:
                finding = f"In {span(first, last)}, the carbon found implies\n"
                finding += "higher emissions than were reported"
        figure.suptitle(finding, x=0.02, ha="left")
        ax.set_title("Billion tonnes of CO₂ a year, for the world", weight="normal", size=11)
        ax.set_ylim(bottom=min(0, table[IMPLIED].min()))
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        ax.legend(loc="best", frameon=True, edgecolor="none", handlelength=1.3, labelspacing=0.25)
    return figure
