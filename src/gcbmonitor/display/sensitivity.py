"""Put an examination into words and tables. `quote` guards the names from a workbook."""

from collections.abc import Callable, Sequence

import pandas as pd

from ..analysis.examination import Swap, Swaps, distinct_families, repeated_means
from ..data.fluxes import FLUX_NAMES
from ..phrases import fixed, joined, listed, p_value_text, percent, wrapped
from . import verdict, watch_words
from .documents import swap_record
from .lead import disclaimer

Quote = Callable[[str], str]
_PARTS = FLUX_NAMES | {
    "land_use": "forest clearing",
    "atmosphere": "the air",
    "ocean": "the ocean",
    "land": "plants and soils",
}


def finding(examination: Swaps) -> str:
    """Say which families of estimates remove the alarm, and which strengthen it or raise one."""
    record, families = examination.of_record, distinct_families(examination)
    if (alarm := record.strictest_alarm) is None:
        raising = [each for each in families if each.outcome.strictest_alarm]
        return (
            f"{_some(raising)} would raise an alarm."
            if raising
            else "No group's average raises an alarm."
        )
    removing, stronger = removing_and_strengthening(examination)
    named = f"The alarm of {alarm.first_crossing}"
    said = [f"{named} depends on whose estimates are used."]
    if not removing:
        single = sum(each.outcome.crossings[alarm.alpha] is None for each in examination.swaps)
        but = f", but {single} of the {len(examination.swaps)} single estimates would remove it"
        said = [
            f"{named} stays with the average of each group of estimates{but if single else ''}."
        ]
    air = [each for each in removing if each.flux == "atmosphere"]
    if any(each.family == "satellite" for each in air):
        said.append("It disappears if the CO₂ in the air is taken from satellites.")
        removing = [each for each in removing if each not in air]
    if removing:
        said.append(f"{_some(removing)} remove it{' too' * (len(said) > 1)}.")
    if stronger:
        said.append(f"{_some(stronger, 'Yet other' if removing else 'Some')} make it stronger.")
    return " ".join(said)


def removing_and_strengthening(examination: Swaps) -> tuple[list[Swap], list[Swap]]:
    """Return the families of estimates that remove the alarm, and those that strengthen it."""
    record, families = examination.of_record, distinct_families(examination)
    alarm = record.strictest_alarm
    return (
        [each for each in families if alarm and each.outcome.crossings[alarm.alpha] is None],
        [each for each in families if alarm and each.outcome.p_value < (record.p_value or 0)],
    )


def _some(families: Sequence[Swap], which: str = "Some") -> str:
    return f"{which} estimates {listed(f'for {_PARTS[flux]}' for flux in _by_flux(families))}"


def repeated_families(examination: Swaps, quote: Quote = str) -> str:
    """Why the table has more rows than the sentence counts."""
    parts = [
        f"the mean for {FLUX_NAMES[flux]} ({quote(family)}) is "
        + ("the budget's own figure" if twin is None else f"the same series as '{quote(twin)}'")
        for (flux, family), twin in repeated_means(examination).items()
    ]
    return f"Not every row is a distinct alternative: {'; '.join(parts)}." if parts else ""


def family_table(examination: Swaps) -> pd.DataFrame:
    year = examination.of_record.steps[-1].year
    return pd.DataFrame(
        {
            "Mean of": f"{FLUX_NAMES[flux]}: {mean.family}",
            "Estimates": sum((s.flux, s.family) == (flux, mean.family) for s in examination.swaps),
            f"Z in {year}": fixed(mean.statistic),
            "p-value": p_value_text(mean.outcome.p_value, list(mean.outcome.crossings)),
            "Alarm": percent(mean.outcome.strictest_alarm)
            if mean.outcome.strictest_alarm
            else "none",
        }
        for flux, means in _by_flux(examination.families).items()
        for mean in means
    )


def scope(examination: Swaps) -> str:
    record, year = examination.of_record, examination.examined_release
    newest = "" if year == examination.release else ", the newest that has any"
    return (
        f"The {len(examination.swaps)} individual estimates come from release {year}{newest}. Each "
        "in turn replaces the budget's figure for its flux, after shifting it to the same baseline "
        f"average, and the test is run again up to {record.steps[-1].year}. With the budget's "
        f"own figures, Z was {fixed(record.steps[-1].statistic)} then: "
        f"{watch_words.headline(record).lower()}."
    ) + "".join(
        f" The alarm of {later} came after that; it stands, and is not examined here."
        for later in examination.later_alarms
    )


def main_limits(examination: Swaps) -> str:
    lacking = listed((FLUX_NAMES[flux] for flux in examination.without_estimates), "or")
    return (
        f"There are no other estimates of {lacking} to swap in. "
        "A count of such alarms is no probability, and the verdict stands. "
        "The estimates are not independent, and one model is noisier than an average of many."
    )


def limits(examination: Swaps, quote: Quote = str) -> str:
    record, swaps = examination.of_record, examination.swaps
    parts = [main_limits(examination)]
    if behind := sum(not swap.has_last_year for swap in swaps):
        last = record.steps[-1].year
        parts.append(f"For {behind} with no figure for {last}, the budget's own is used there.")
    shortest = min(swaps, key=lambda swap: swap.baseline_years)
    if shortest.baseline_years < record.design.baseline_length / 2:
        parts.append(
            f"Some are aligned on few baseline years: {quote(shortest.name)} has "
            f"{shortest.baseline_years}."
        )
    if any(swap.family == "inversion" for swap in swaps):
        parts.append("Inversions take reported fossil emissions as an input.")
    parts.append(
        "The land and ocean models were screened on the sinks of the 1990s, so they are not "
        "wholly independent of the budget either."
    )
    if examination.unaligned:
        names = listed(map(quote, examination.unaligned))
        parts.append(f"Left out, with no baseline year: {names}.")
    if examination.left_out:
        names = listed(map(quote, examination.left_out))
        parts.append(f"Left out, since they cannot be their flux's: {names}.")
    if record.design.model == "bic":
        parts.append("Each release keeps the ARMA order that its published figures gave.")
    return " ".join(parts)


def estimate_table(examination: Swaps) -> pd.DataFrame:
    alarms = {
        f"alarm {percent(a)}": pd.array(
            [s.outcome.crossings[a] for s in examination.swaps], "Int64"
        )
        for a in examination.of_record.design.alphas
    }
    return pd.DataFrame(map(swap_record, examination.swaps)).drop(columns="tests").assign(**alarms)


def summary(examination: Swaps) -> str:
    table = estimate_table(examination)
    alarms = [label for label in table if label.startswith("alarm")]
    table[alarms] = table[alarms].astype("string").fillna("-")
    rows = table.drop(columns="baseline_years").to_string(
        index=False, float_format=lambda value: fixed(value, 3)
    )
    closing = filter(None, [limits(examination), verdict.design_caveat(examination.of_record)])
    source = f"Release {examination.examined_release} has other estimates of the budget's parts."
    lead = joined(disclaimer(examination.of_record), source, finding(examination))
    opening = [wrapped(lead), family_table(examination).to_string(index=False)]
    details = [repeated_families(examination), scope(examination)]
    opening += map(wrapped, filter(None, details))
    return "\n\n".join([*opening, rows, *map(wrapped, closing)])


def _by_flux(swaps: Sequence[Swap]) -> dict[str, list[Swap]]:
    groups = {flux: [swap for swap in swaps if swap.flux == flux] for flux in FLUX_NAMES}
    return {flux: group for flux, group in groups.items() if group}
