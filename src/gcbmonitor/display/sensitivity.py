"""An examination in words. `quote` guards the names, which come from a workbook."""

from collections.abc import Callable, Sequence

import pandas as pd

from ..analysis.examination import Swap, Swaps, distinct_families, repeated_means
from ..analysis.firmness import Firmness
from ..analysis.record import Record
from ..data.fluxes import FLUX_NAMES
from ..phrases import fixed, joined, listed, p_value_text, percent, sentence, span, wrapped
from . import firmness_words, verdict, watch_words
from .documents import swap_record
from .lead import disclaimer

Quote = Callable[[str], str]
_MOST_NAMED, _FEWEST_TO_AGREE = 6, 5


def finding(examination: Swaps, quote: Quote = str) -> str:
    """Where the estimates of a flux agree against the budget, and what each family's mean gives."""
    opening = f"Release {examination.examined_release} has other estimates of the budget's parts."
    return " ".join([opening, *_agreements(examination), family_means(examination, quote)])


def _same_and_different(examination: Swaps) -> tuple[list[Swap], list[Swap]]:
    """The distinct alternatives, by whether they give the verdict of record."""
    distinct, differing = distinct_families(examination), families_that_differ(examination)
    return [f for f in distinct if f not in differing], [f for f in distinct if f in differing]


def family_means(examination: Swaps, quote: Quote = str) -> str:
    level = _level_of_record(examination)
    same, differing = _same_and_different(examination)
    count = len(same) + len(differing)
    if not count:
        return "The mean of each family of estimates is the budget's own figure."
    alternatives = f"{count} distinct alternative{'s' if count > 1 else ''}"
    if differing:
        effect = f"removes the alarm at {percent(level)}" if level else "raises an alarm"
        effect += f" for {len(differing)} of {alternatives}: {_by_family(differing, quote)}"
        if level and same:
            effect += f". The alarm stays with {_by_family(same, quote)}"
    elif level:
        which = f"all {alternatives}" if count > 1 else alternatives
        effect = f"keeps the alarm at {percent(level)} for {which}"
    else:
        effect = "raises no alarm" + (f" for any of the {alternatives}" if count > 1 else "")
    return f"Swapping in the mean of each family of estimates {effect}."


def _by_family(means: Sequence[Swap], quote: Quote) -> str:
    return listed(
        f"{FLUX_NAMES[flux]} ({', '.join(quote(each.family) for each in group)})"
        for flux, group in _by_flux(means).items()
    )


def repeated_families(examination: Swaps, quote: Quote = str) -> str:
    """Why the table has more rows than the sentence counts."""
    parts = [
        f"the mean for {FLUX_NAMES[flux]} ({quote(family)}) is "
        + ("the budget's own figure" if twin is None else f"the same series as '{quote(twin)}'")
        for (flux, family), twin in repeated_means(examination).items()
    ]
    return f"Not every row is a distinct alternative: {'; '.join(parts)}." if parts else ""


def families_that_differ(examination: Swaps) -> list[Swap]:
    """Those whose mean loses the alarm of record, or raises one where there is none."""
    level = _level_of_record(examination)
    if level is None:
        return [each for each in examination.families if each.outcome.strictest_alarm]
    return [each for each in examination.families if each.outcome.crossings[level] is None]


def _agreements(examination: Swaps) -> list[str]:
    record = examination.of_record
    if record.strictest_alarm is None:
        return []
    alpha, year = record.strictest_alarm.alpha, record.strictest_alarm.first_crossing or 0
    estimates = {(e.flux, e.name): e for e in record.releases[record.release].estimates}
    lines = []
    for mean in examination.flux_means:
        swaps = [s for s in examination.swaps if s.flux == mean.flux and s.gap.notna()[year]]
        raw = (estimates[swap.flux, swap.name] for swap in swaps)
        gaps = [e.values[year] - e.adopted[year] for e in raw] + [s.gap[year] for s in swaps]
        if len(swaps) >= _FEWEST_TO_AGREE and (max(gaps) < 0 or min(gaps) > 0):
            strictest = mean.outcome.strictest_alarm
            left = f"the alarm is at {percent(strictest)}" if strictest else "there is no alarm"
            lines.append(
                f"All {len(swaps)} for {FLUX_NAMES[mean.flux]} put {year} "
                f"{'below' if gaps[0] < 0 else 'above'} the budget's figure, and with their mean "
                f"{'the alarm stays' if strictest == alpha else left}."
            )
            monitored = mean.gap.loc[record.steps[0].year : year].dropna()
            if len(monitored) > 1:
                extent = monitored.min(), monitored.max(), monitored.sum()
                low, high, total = (fixed(value, sign=True) for value in extent)
                lines.append(
                    f"Over {span(monitored.index[0], year)} that mean differs from the budget by "
                    f"between {low} and {high} GtC a year, and by {total} in all."
                )
    return lines


def other_choices(result: Record, firmness: Firmness | None) -> str:
    """What an alarm owes to the start year and to the use of first releases."""
    return "\n\n".join(firmness_words.in_counts(result, firmness)) if firmness else ""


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


def by_flux(examination: Swaps, quote: Quote = str) -> list[str]:
    alphas, of_record = examination.of_record.design.alphas, _level_of_record(examination)
    level = of_record or alphas[-1]
    lines = []
    for flux, swaps in _by_flux(examination.swaps).items():
        alarming = _alarming(swaps, level)
        low, high = (pick(swaps, key=lambda swap: swap.statistic) for pick in (min, max))
        text = (
            f"{sentence(FLUX_NAMES[flux])}: {len(alarming)} of {len(swaps)} give an alarm at "
            f"{percent(level)}"
        )
        if 0 < len(alarming) <= _MOST_NAMED:
            dated = (f"{quote(each.name)} in {each.outcome.crossings[level]}" for each in alarming)
            text += f" ({', '.join(dated)})"
        if alphas[0] < level and (strict := _alarming(swaps, alphas[0])):
            text += f"; it reaches {percent(alphas[0])} with {_names(strict, quote)}"
        lines.append(
            f"{text}. Z runs from {fixed(low.statistic, sign=True)} ({quote(low.name)}) to "
            f"{fixed(high.statistic, sign=True)} ({quote(high.name)})."
        )
    return lines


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
    lead = joined(disclaimer(examination.of_record), finding(examination))
    opening = [wrapped(lead), family_table(examination).to_string(index=False)]
    details = [repeated_families(examination), scope(examination), *by_flux(examination)]
    opening += map(wrapped, filter(None, details))
    return "\n\n".join([*opening, rows, *map(wrapped, closing)])


def _level_of_record(examination: Swaps) -> float | None:
    strictest = examination.of_record.strictest_alarm
    return strictest.alpha if strictest else None


def _by_flux(swaps: Sequence[Swap]) -> dict[str, list[Swap]]:
    groups = {flux: [swap for swap in swaps if swap.flux == flux] for flux in FLUX_NAMES}
    return {flux: group for flux, group in groups.items() if group}


def _alarming(swaps: Sequence[Swap], alpha: float) -> list[Swap]:
    return [swap for swap in swaps if swap.outcome.crossings[alpha] is not None]


def _names(swaps: Sequence[Swap], quote: Quote) -> str:
    names = [quote(swap.name) for swap in sorted(swaps, key=lambda swap: swap.outcome.p_value)]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    return listed(names)
