"""Say in plain words what else could explain a gap: chance, and errors in the carbon found."""

from collections.abc import Mapping

import pandas as pd

from ..analysis.examination import Swaps, is_of_the_alarm
from ..analysis.headline import GRADES, STRONG, alarm_year, louder_watch, second_is_louder, strength
from ..analysis.outlook import Outlook
from ..analysis.record import Record
from ..analysis.second_watch import registration
from ..display import sensitivity
from ..display.alarms import SECOND_WATCH, first_watch_name, kind_of_crossing
from ..errors import MonitorError
from ..phrases import in_years
from .false_alarms import Assumed, chance_range

OTHER_ERRORS = (
    "**Errors in the Budget.** The Budget estimates the CO₂ in the air from stations on the "
    "ground. It relies on computer models for much of the rest: what the ocean takes up, what "
    "plants and soils take up, and what clearing forests releases. An error in any of these parts "
    "can open a gap even if all reports are honest, or it can hide one."
)


def by_chance(result: Record, outlook: Outlook, chances: Mapping[float, pd.DataFrame]) -> str:
    """Give the one range of false alarms that matters: that for the verdict's test and grade."""
    grade = strength(louder_watch(result)) or STRONG
    name, row, years = first_watch_name(outlook.design), Assumed.NO_TREND, outlook.design.horizon
    kind = kind_of_crossing(second_is_louder(result), grade)
    if second_is_louder(result):
        name, row, years = SECOND_WATCH, Assumed.SECOND_NO_TREND, len(registration().rule.years)
    share = chance_range(chances[GRADES[grade]].loc[row])
    share += ", depending on what we assume about the Budget's errors" * (" to " in share)
    return (
        "**Chance.** A test can raise a *false alarm* when nothing is hidden. We measured how "
        f"often by running {name} on computer-made figures with honest reports. Over its "
        f"{in_years(years or 0)}, the chance of a false {grade} {kind} is {share}. The chance "
        "would be higher still if errors made the carbon found creep upward year after year."
    )


def by_other_estimates(result: Record, found: Swaps | MonitorError) -> str:
    """Say what the other published estimates do to the verdict's alarm, on both sides."""
    if isinstance(found, MonitorError):
        return ""
    year, last = alarm_year(result), found.of_record.steps[-1].year
    if year and (second_is_louder(result) or not is_of_the_alarm(result, found)):
        return (
            "Other research groups publish their own estimates of these parts. We have those only "
            f"up to {last}, so we could not use them to check the result of {year}."
        )
    return (
        "Other research groups publish their own estimates of these parts, and we repeated the "
        f"test with theirs, up to {last}. {sensitivity.finding(found)}"
    )


def other_estimates_in_brief(result: Record, found: Swaps | MonitorError) -> str:
    """Say in one sentence, for the first screen, if other estimates change the verdict's alarm."""
    if isinstance(found, MonitorError) or second_is_louder(result):
        return ""
    removing, stronger = sensitivity.removing_and_strengthening(found)
    effects = [f"the {strength(result)} alarm disappears"] * bool(removing)
    effects += ["the evidence is stronger"] * bool(stronger)
    if not (effects and is_of_the_alarm(result, found)):
        return ""
    return (
        f"We also tested {alarm_year(result)} with other scientists' estimates for the air, ocean "
        f"and land. With some {', and with others '.join(effects)}."
    )
