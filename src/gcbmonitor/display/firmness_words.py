"""How firm an alarm is: each variant's p-value, and how many of them keep the alarm."""

import pandas as pd

from ..analysis.examination import Swap
from ..analysis.firmness import Change, Firmness, Variant
from ..analysis.headline import evidence_grade
from ..analysis.record import Record
from ..data.fluxes import FLUX_NAMES
from ..phrases import p_value_text, percent, sentence
from .alarms import SECOND_WATCH, first_watch_name, in_brief

_CHECKS = {
    Change.REVISED: "Every year as revised in release {release}",
    Change.START: "Another start year",
    Change.DATASET: "Other datasets for the budget's parts",
    Change.VERSIONS: f"The versions that {SECOND_WATCH} counts",
}
CAVEAT = (
    'A count such as "2 of 6" means that two of six variants still give the alarm. It is no '
    "probability: any alarm that is near its line is easily lost, even one from a real fraud. The "
    "method *level-robust* removes each release's offset, but it was chosen after seeing the data."
)


def table(result: Record, firmness: Firmness) -> pd.DataFrame:
    names = {result.design.method: sentence(first_watch_name(result.design))}
    rows = {
        _label(result, variant): {
            names.get(method, method): f"{p_value_text(p_value, [firmness.alpha])} "
            f"({evidence_grade(p_value) or 'none'})"
            for method, p_value in variant.p_values.items()
        }
        for variant in firmness.variants
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Variant")


def _label(result: Record, variant: Variant) -> str:
    if isinstance(variant.which, Swap):
        return f"{sentence(FLUX_NAMES[variant.which.flux])}: {variant.which.family}"
    if variant.change is Change.START:
        return f"Start in {variant.which}"
    return _CHECKS.get(variant.change, "Nothing changed").format(release=result.release)


def counts(result: Record, firmness: Firmness) -> pd.DataFrame:
    """The saved table has a row even for a check that could not be made."""
    made, (_, *others) = _counts(firmness), firmness.variants[0].p_values
    headings = ["Does the alarm stay?", *(f"With {method}" for method in others)]
    rows = {
        check.format(release=result.release): made.get(change, ["not checked"] * len(headings))
        for change, check in _CHECKS.items()
        if change in made or change is not Change.VERSIONS
    }
    found = pd.DataFrame.from_dict(rows, "index", columns=headings)
    return found.map(sentence).reset_index(names="Check")


def question(result: Record, firmness: Firmness) -> str:
    return (
        f"{sentence(first_watch_name(result.design))} has {in_brief(result.tests)}. We change one "
        f"thing at a time, and ask whether there is still an alarm at {percent(firmness.alpha)}."
    )


def _counts(firmness: Firmness) -> dict[Change, list[str]]:
    """For each check that could be made, a count for each method."""
    counted = {}
    for change in _CHECKS:
        if found := [each.p_values for each in firmness.variants if each.change is change]:
            counted[change] = [_count([p[m] for p in found], firmness.alpha) for m in found[0]]
    return counted


def _count(p_values: list[float], alpha: float) -> str:
    kept = sum(p_value <= alpha for p_value in p_values)
    weaker = sum(p_value > alpha and bool(evidence_grade(p_value)) for p_value in p_values)
    if len(p_values) == 1:
        return "yes" if kept else "no (only a weaker one)" if weaker else "no"
    return f"{kept} of {len(p_values)}" + (f" (and a weaker one in {weaker})" if weaker else "")
