"""Put the gap of each five-year period into a table, with what its margins mean."""

from collections.abc import Sequence

import pandas as pd

from ..analysis.periods import Period, coverage
from ..data.fluxes import CO2_PER_CARBON
from ..phrases import fixed, span
from ..worlds.observed import WORLDS

INTRODUCTION = (
    "A period's *gap* is how far its imbalance lies below that of 1959-2019, in this release. It "
    "is what under-reporting would add, but so would errors in the other figures. Amounts are in "
    "billions of tonnes of CO₂ a year."
)


def table(periods: Sequence[Period]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Period": span(each.first_year, each.last_year),
            "Reported fossil emissions": CO2_PER_CARBON * each.fossil,
            "Gap": CO2_PER_CARBON * each.gap,
            "Margin (±)": CO2_PER_CARBON * each.margin,
            "Gap as a share": share(each) or "-",
        }
        for each in periods
    )


def share(period: Period) -> str:
    return "" if period.share is None else f"{fixed(100 * period.share, 0)}%"


def margins(latest: Period) -> str:
    fitted, walk = (coverage(latest, WORLDS[name]) for name in ("fitted", "random walk"))
    return (
        "Each margin is meant to hold 95% of the time, in a simulated world where a release's "
        f"errors fade. There the latest does in {fitted:.0%} of records, and where errors "
        f"wander, in {walk:.0%}. For the largest gap it is no 95% margin, since that period "
        "was picked."
    )
