"""Put the gap into tables: for each five-year period, and for the years that the verdict names."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ..analysis.periods import Period, coverage, since_the_baseline
from ..analysis.record import Record
from ..data.fluxes import CO2_PER_CARBON
from ..display.answers import outstanding_year, share, stretch_to_show
from ..phrases import span
from ..worlds.observed import WORLDS

INTRODUCTION = (
    "The table gives yearly averages, in billions of tonnes of CO₂. The margin is how far off each "
    "gap could be. A gap below zero means that less carbon was found than the reports explain. We "
    "take the reports of 1959-2019 as right, and set their average gap to zero. So under-reporting "
    "that was already going on then does not show here."
)


def table(periods: Mapping[str, Period]) -> pd.DataFrame:
    """Return a row for each period, under its label."""
    return pd.DataFrame(
        {
            "Period": label,
            "Reported fossil emissions": CO2_PER_CARBON * each.fossil,
            "Gap": CO2_PER_CARBON * each.gap,
            "Margin (±)": CO2_PER_CARBON * each.margin,
            "Gap as a share": share(each) or "-",
        }
        for label, each in periods.items()
    )


def labelled(periods: Sequence[Period | None], remark: str = "") -> dict[str, Period]:
    return {span(each.first_year, each.last_year) + remark: each for each in periods if each}


def of_the_verdict(result: Record) -> dict[str, Period]:
    """Return the periods whose figures the first screen quotes."""
    if stretch := stretch_to_show(result):
        strongest = labelled([stretch.years], " (strongest evidence)")
        return strongest | labelled([stretch.later], " (since then)")
    whole = labelled([since_the_baseline(result.releases[result.release])], " (all years)")
    return whole | labelled([outstanding_year(result)], " (highest year)")


def margins(latest: Period) -> str:
    fitted, walk = (coverage(latest, WORLDS[name]) for name in ("fitted", "random walk"))
    return (
        "A period's gap is the mean imbalance of 1959-2019 minus that of the period, both from the "
        "newest release. Its margin is meant to contain the true gap 95% of the time. For "
        f"{span(latest.first_year, latest.last_year)}, it does so in {fitted:.0%} of simulated "
        f"records in the fitted world, and in {walk:.0%} in the random-walk world. The years with "
        "the strongest evidence are picked after seeing the data, so their gap tends to be too "
        "high, and their margin holds less often. The band in the first chart is two standard "
        "deviations of the imbalance of 1959-2019."
    )
