"""An examination in words. `quote` guards the names, which come from a workbook."""

from collections.abc import Callable, Sequence

import pandas as pd

from ..analysis.examination import Examination, Swap
from ..analysis.firmness import Firmness, _Centred
from ..analysis.result import Result
from ..data.release import FLUX_NAMES
from . import verdict
from .lead import _disclaimer
from .phrases import _joined, fixed, listed, p_value_text, percent, sentence, span, wrapped

Quote = Callable[[str], str]
_MOST_NAMED, _FEWEST_TO_AGREE = 6, 5
# In GtC/yr: more than rounding to two decimals, and less than any real alternative differs by.
_SAME = 0.02


def in_one_sentence(result: Result, examination: Examination | None, quote: Quote = str) -> str:
    """What the examination says of an alarm, and otherwise nothing."""
    strictest = result.strictest_alarm
    if strictest is None:
        return ""
    if examination is None or not _is_of_the_alarm(result, examination):
        return (
            f"The alarm of {strictest.first_crossing} has not been checked against the individual "
            "estimates of each flux: none are stored for the release that raised it."
        )
    return finding(examination, quote)


def _is_of_the_alarm(result: Result, examination: Examination) -> bool:
    """Whether there is an alarm, and the examined release already had it."""
    alarm = result.strictest_alarm
    return alarm is not None and _level_of_record(examination) == alarm.alpha


def finding(examination: Examination, quote: Quote = str) -> str:
    """Where the estimates of a flux agree against the budget, and what each family's mean gives."""
    opening = f"Release {examination.examined_release} has other estimates of the budget's parts."
    return " ".join([opening, *_agreements(examination), _family_means(examination, quote)])


def _in_brief(result: Result, examination: Examination) -> str:
    """Whether the verdict depends on the estimates, for a page with the families' table below."""
    same, differing = _same_and_different(examination)
    level, year = _level_of_record(examination), examination.examined_release
    found = _family_means(examination)
    if differing:
        effect = f"removes the alarm at {percent(level)}" if level else "raises an alarm"
        found = (
            f"Swapping in the mean of each family of estimates in release {year} {effect} for "
            f"{len(differing)} of {len(same) + len(differing)} distinct alternatives."
        )
    if (alarm := result.strictest_alarm) and not _is_of_the_alarm(result, examination):
        return f"That is not known for the alarm of {alarm.first_crossing}. {found}"
    return _joined("Yes." if differing else "", found, *_agreements(examination))


def _same_and_different(examination: Examination) -> tuple[list[Swap], list[Swap]]:
    """The distinct alternatives, by whether they give the verdict of record."""
    repeated, differing = _repeated(examination), families_that_differ(examination)
    distinct = [each for each in examination.families if (each.flux, each.family) not in repeated]
    return [f for f in distinct if f not in differing], [f for f in distinct if f in differing]


def _family_means(examination: Examination, quote: Quote = str) -> str:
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


def _repeated(examination: Examination) -> dict[tuple[str, str], str | None]:
    """The families whose mean is no new series: each with its twin, or None for the budget's."""
    repeated: dict[tuple[str, str], str | None] = {}
    for flux, means in _by_flux(examination.families).items():
        seen: dict[str | None, pd.Series | float] = {None: 0.0}
        for mean in means:
            gap = mean.gap.fillna(0.0)
            if twins := [name for name, old in seen.items() if (gap - old).abs().max() < _SAME]:
                repeated[flux, mean.family] = twins[0]
            else:
                seen[mean.family] = gap
    return repeated


def repeated_families(examination: Examination, quote: Quote = str) -> str:
    """Why the table has more rows than the sentence counts."""
    parts = [
        f"the mean for {FLUX_NAMES[flux]} ({quote(family)}) is "
        + ("the budget's own figure" if twin is None else f"the same series as '{quote(twin)}'")
        for (flux, family), twin in _repeated(examination).items()
    ]
    return f"Not every row is a distinct alternative: {'; '.join(parts)}." if parts else ""


def families_that_differ(examination: Examination) -> list[Swap]:
    """Those whose mean loses the alarm of record, or raises one where there is none."""
    level = _level_of_record(examination)
    if level is None:
        return [each for each in examination.families if each.outcome.strictest_alarm]
    return [each for each in examination.families if each.outcome.crossings[level] is None]


def _agreements(examination: Examination) -> list[str]:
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


def other_choices(result: Result, firmness: Firmness | None) -> str:
    """What an alarm owes to the start year and to the use of first releases."""
    if firmness is None:
        return ""
    alarm = f"alarm at {percent(firmness.alpha)}"
    lost = [year for year, has_alarm in firmness.by_start.items() if not has_alarm]
    kept = [year for year in firmness.by_start if year not in lost]
    parts = ["The alarm depends on the start year."] if lost else []
    if kept:
        parts.append(f"A start in {listed(kept, 'or')} would give an {alarm} too.")
    if lost:
        parts.append(f"A start in {listed(lost, 'or')} would give no {alarm}.")
    parts.append(_with_revisions(result, firmness))
    if lost or not firmness.with_revisions:
        parts.append("Any alarm near its line is easily lost like this, even a real fraud's.")
        if not verdict.departures(result):
            parts.append("It stands, as the rule was fixed first.")
    return " ".join(parts)


def _with_revisions(result: Result, firmness: Firmness) -> str:
    revised = f"with every year as release {result.release} gives it"
    alarm = f"alarm at {percent(firmness.alpha)}"
    found = f"there is an {alarm} too" if firmness.with_revisions else f"there is no {alarm}"
    if firmness._centred:
        return f"{sentence(revised)}, {found}. {_less_the_offset(firmness._centred)}"
    if firmness.with_revisions and firmness._without_offset is False:
        return f"{sentence(revised)}, {found}, but not once that release's offset is removed."
    if firmness.with_revisions:
        return f"It does not depend on first releases: {revised}, {found}."
    return f"It depends on taking each year as first published: {revised}, {found}."


def _less_the_offset(centred: _Centred) -> str:
    opening = "That owes much to the release's offset. Without the offset, the revised figures"
    score = f"Z is {fixed(centred.statistic)} in {centred.year}"
    known = f"the line for a known mean ({fixed(centred.for_known_mean)})"
    if centred.for_estimated_mean is None:
        return f"{opening} may cross: {score}, past {known}, but here the mean is estimated."
    both = f"{known} and our line for an estimated one ({fixed(centred.for_estimated_mean)})"
    if centred.statistic <= centred.for_estimated_mean:
        return f"{opening} cross the boundary: {score}, past both {both}."
    return f"{opening} come out about on the boundary: {score}, between {both}."


def family_table(examination: Examination) -> pd.DataFrame:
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


def scope(examination: Examination) -> str:
    record, year = examination.of_record, examination.examined_release
    newest = "" if year == examination.release else ", the newest that has any"
    return (
        f"The {len(examination.swaps)} individual estimates come from release {year}{newest}. Each "
        "in turn replaces the budget's figure for its flux, after shifting it to the same baseline "
        f"average, and the test is run again up to {record.steps[-1].year}. With the budget's "
        f"own figures, Z was {fixed(record.steps[-1].statistic)} then: "
        f"{verdict.headline(record).lower()}."
    ) + "".join(
        f" The alarm of {later} came after that; it stands, and is not examined here."
        for later in examination.later_alarms
    )


def by_flux(examination: Examination, quote: Quote = str) -> list[str]:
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


def limits(examination: Examination, quote: Quote = str) -> str:
    record, swaps = examination.of_record, examination.swaps
    lacking = listed((FLUX_NAMES[flux] for flux in examination.without_estimates), "or")
    parts = [
        f"There are no other estimates of {lacking} to swap in. "
        "The counts are not probabilities, and the verdict of record stands whatever they show. "
        "The estimates are not independent, and one model is noisier than an average of many."
    ]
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


def summary(examination: Examination) -> str:
    table = examination.table()
    alarms = [label for label in table if label.startswith("alarm")]
    table[alarms] = table[alarms].astype("string").fillna("-")
    rows = table.drop(columns="baseline_years").to_string(
        index=False, float_format=lambda value: fixed(value, 3)
    )
    closing = filter(None, [limits(examination), verdict.design_caveat(examination.of_record)])
    lead = _joined(_disclaimer(examination.of_record), finding(examination))
    opening = [wrapped(lead), family_table(examination).to_string(index=False)]
    details = [repeated_families(examination), scope(examination), *by_flux(examination)]
    opening += map(wrapped, filter(None, details))
    return "\n\n".join([*opening, rows, *map(wrapped, closing)])


def _level_of_record(examination: Examination) -> float | None:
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
