"""Put the amount that could be hidden into words and into a table."""

import pandas as pd

from ..analysis.record import Record
from ..analysis.shortfall import Shortfall, shortfall_of
from ..data.fluxes import CO2_PER_CARBON
from ..design import FIRST_YEAR
from ..phrases import fixed, joined, span

# GtC/yr: less than this would be written as 0.0 GtCO2/yr.
NEXT_TO_NOTHING = 0.05 / CO2_PER_CARBON
SHORTFALL_LIMITS = (
    "That is a statement about this release, and no sequential test. It sees only a change since "
    "the baseline, and the longer the watch runs, the more it rests on that condition."
)


def hidden_amount(result: Record) -> str:
    """The shortfall, opening with what can be said of it; nothing before monitoring."""
    found = result.shortfall
    if found is None:
        return ""
    start = f"emissions in {span(found.first_year, found.last_year)}"
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    condition = "at 95% confidence, if the errors of the other fluxes are as before"
    if found.upper <= 0:
        return (
            f"In this release's figures, {start} show no more under-reporting than in {baseline}, "
            f"{condition}: the imbalance has risen by {fixed(-found.estimate)} GtC/yr."
        )
    limit = f"The upper limit is {_amount(found, found.upper)}, {condition}."
    if found.is_clear:
        opening = (
            f"The best estimate is that {start} were on average under-reported by "
            f"{_amount(found, found.estimate)} more than in {baseline}."
        )
        return joined(opening, _less_one_year(result, found), limit)
    opening = f"In this release, {start} show no clear under-reporting beyond any in {baseline}."
    if found.estimate < NEXT_TO_NOTHING:
        return joined(opening, "The best estimate is none.", limit)
    best = f"The best estimate, {_amount(found, found.estimate)}, cannot be told from zero."
    return joined(opening, best, _less_one_year(result, found), limit)


def _less_one_year(result: Record, found: Shortfall) -> str:
    """Both ends, since leaving out the lowest year always lowers the estimate."""
    years = result.releases[result.release].imbalance.loc[found.first_year : found.last_year]
    if len(years) < 2:
        return ""
    without = found.estimate + (years - years.mean()) / (len(years) - 1)
    return (
        f"Without the lowest year, {years.idxmin()}, it would be {fixed(without.min())} GtC/yr, "
        f"and without the highest {fixed(without.max())}."
    )


def _amount(found: Shortfall, amount: float) -> str:
    also = f"{fixed(CO2_PER_CARBON * amount, 1)} GtCO2/yr"
    if found.share(amount) is not None:
        also += f", {share_text(found, amount)} of fossil emissions"
    return f"{fixed(amount, 1 if amount >= 0.1 else 2)} GtC/yr ({also})"


def share_text(found: Shortfall, amount: float) -> str:
    share = amount / found.fossil
    return "under 1%" if share < 0.005 else f"{share:.0%}"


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
