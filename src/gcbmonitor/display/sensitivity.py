"""An examination in words. `quote` guards the names, which come from a workbook."""

from collections.abc import Callable, Sequence

from ..analysis.examination import Examination, Swap
from ..analysis.result import Result
from ..data.release import FLUX_NAMES
from . import verdict
from .phrases import fixed, listed, percent, sentence, wrapped

Quote = Callable[[str], str]
_MOST_NAMED = 6


def in_one_sentence(result: Result, examination: Examination | None) -> str:
    """What goes beside the verdict after an alarm, and otherwise nothing."""
    strictest = next((test for test in result.tests if test.rejected), None)
    if strictest is None:
        return ""
    if examination is None or _level_of_record(examination) != strictest.alpha:
        return (
            f"The alarm of {strictest.first_crossing} has not been checked against the individual "
            "estimates of each flux: none are stored for the release that raised it."
        )
    swaps = examination.swaps
    kept = _alarming(swaps, strictest.alpha)
    text = (
        f"We ran the test again with {len(swaps)} other estimates of the budget's parts, one at a "
        f"time: {len(kept)} give an alarm at the {percent(strictest.alpha)} level"
    )
    flux, group = min(
        _by_flux(swaps).items(),
        key=lambda item: len(_alarming(item[1], strictest.alpha)) / len(item[1]),
    )
    if len(kept) < len(swaps):
        text += (
            f" ({len(_alarming(group, strictest.alpha))} of {len(group)} for {FLUX_NAMES[flux]})"
        )
    first = result.design.alphas[0]
    if first < strictest.alpha and (raised := _alarming(swaps, first)):
        text += f", and {len(raised)} at {percent(first)}"
    return f"{text}; such counts are not probabilities, and the alarm stands."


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
            f"{percent(level)} in some year"
        )
        if 0 < len(alarming) <= _MOST_NAMED:
            text += f" ({_names(alarming, quote)})"
        if alphas[0] < level and (strict := _alarming(swaps, alphas[0])):
            text += f"; it reaches {percent(alphas[0])} with {_names(strict, quote)}"
        lines.append(
            f"{text}. Z runs from {fixed(low.statistic, sign=True)} ({quote(low.name)}) to "
            f"{fixed(high.statistic, sign=True)} ({quote(high.name)})."
        )
    return lines


def limits(examination: Examination, quote: Quote = str) -> str:
    record, swaps = examination.of_record, examination.swaps
    parts = [
        "The counts are not probabilities, and the verdict of record stands whatever they show. "
        "The estimates are not independent, and one model is noisier than an average of many, so "
        "swaps both raise alarms where there was none and lose ones that are real."
    ]
    lacking = listed((FLUX_NAMES[flux] for flux in examination.without_estimates), "or")
    parts.insert(0, f"There are no other estimates of {lacking} to swap in.")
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
        parts.append(
            f"Left out, with no baseline year: {listed(map(quote, examination.unaligned))}."
        )
    if examination.left_out:
        names = listed(map(quote, examination.left_out))
        parts.append(f"Left out, since their figures cannot be their flux's: {names}.")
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
    opening = [scope(examination), *by_flux(examination)]
    return "\n\n".join([*map(wrapped, opening), rows, *map(wrapped, closing)])


def _level_of_record(examination: Examination) -> float | None:
    return next((test.alpha for test in examination.of_record.tests if test.rejected), None)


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
