"""Put the amount that could be hidden into a table, with a row for each release."""

import pandas as pd

from ..analysis.record import Record
from ..analysis.shortfall import shortfall_of
from ..data.fluxes import CO2_PER_CARBON
from ..phrases import fixed, span


def shortfalls(result: Record) -> pd.DataFrame:
    rows = {
        year: {
            "Years": span(found.first_year, found.last_year),
            "Estimate (GtC/yr)": found.estimate,
            "Upper limit (GtC/yr)": found.upper,
            "Estimate (GtCO2/yr)": CO2_PER_CARBON * found.estimate,
            "Upper limit (GtCO2/yr)": CO2_PER_CARBON * found.upper,
            "As shares of fossil emissions": " and ".join(
                f"{fixed(100 * (found.share(amount) or 0), 0)}%"
                for amount in (found.estimate, found.upper)
            ),
        }
        for year, release in result.releases.items()
        if (found := shortfall_of(release, result.design))
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Release")
