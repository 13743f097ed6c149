"""Say in plain words what else could explain a gap: chance, and errors in the carbon found."""

from collections.abc import Mapping

import pandas as pd

from ..analysis.examination import Swaps, is_of_the_alarm
from ..analysis.headline import GRADES, STRONG, alarm_year, louder_watch, second_is_louder, strength
from ..analysis.outlook import Outlook
from ..analysis.record import Record
from ..analysis.second_watch import registration
from ..display import sensitivity
from ..display.alarms import EARLY_WARNING, SECOND_WATCH, first_watch_name
from ..errors import MonitorError
from ..phrases import in_years
from .false_alarms import Assumed, chance_range

OTHER_ERRORS = (
    "**Errors in the Budget.** The CO₂ in the air is measured. What the ocean and the land take up "
    "is estimated, and so are the emissions from land use, such as clearing forests. An error in "
    "any of these can open a gap even if all reports are honest, or it can hide one."
)


def by_chance(result: Record, outlook: Outlook, chances: Mapping[float, pd.DataFrame]) -> str:
    """Give the one range of false alarms that matters: that for the verdict's test and grade."""
    grade = strength(louder_watch(result)) or STRONG
    name, row, years = first_watch_name(outlook.design), Assumed.NO_TREND, outlook.design.horizon
    kind = "alarm"
    if second_is_louder(result):
        name, row, years = SECOND_WATCH, Assumed.SECOND_NO_TREND, len(registration().rule.years)
        kind = kind if grade == STRONG else EARLY_WARNING
    return (
        "**Chance.** The figures are noisy, so a test can raise a *false alarm* when nothing is "
        f"hidden. In simulations with honest reports, {name} raises a {grade} {kind} at some time "
        f"in its {in_years(years or 0)} in {chance_range(chances[GRADES[grade]].loc[row])} of "
        "cases. The "
        "range covers different assumptions about the Budget's errors. If those errors drift "
        "steadily towards a gap, false alarms are more common still."
    )


def by_other_estimates(result: Record, found: Swaps | MonitorError) -> str:
    """Say what the other published estimates do to the verdict's alarm, on both sides."""
    if isinstance(found, MonitorError):
        return ""
    year, last = alarm_year(result), found.of_record.steps[-1].year
    if year and (second_is_louder(result) or not is_of_the_alarm(result, found)):
        return (
            "The Budget also lists other research groups' estimates of these parts. Those at hand "
            f"end in {last}, and could not be used to check the result of {year}."
        )
    return (
        "The Budget also lists other research groups' estimates of these parts, up to "
        f"{last}, and we repeated the test with them. {sensitivity.finding(found)}"
    )
