"""Every number and verdict that the site's explore page can show, as a script that it loads."""

import json
from typing import Any

import pandas as pd

from gcbmonitor import Result, load_release, monitor
from gcbmonitor.analysis.what_if import what_if
from gcbmonitor.data.fluxes import CO2_PER_CARBON
from gcbmonitor.design import BASELINE_END
from gcbmonitor.display import cautions, verdict, watch_words
from gcbmonitor.display.lead import each_test, lead
from gcbmonitor.maths.methods import METHODS
from gcbmonitor.phrases import fixed, p_value_text, percent, sentence, span

AMOUNTS = [step / 4 for step in range(41)]  # billion tonnes of CO2 a year, as on the home page


def case(result: Result, amount: float) -> dict[str, Any]:
    years = [step.year for step in result.steps]
    carbon = amount / CO2_PER_CARBON
    outcome = what_if(result, pd.Series(-carbon, years))
    share = carbon / result.releases[result.release].fluxes["fossil"].loc[years].mean()
    added = (
        f"In this what-if, {amount:g} billion tonnes of CO₂ more, or {share:.0%} of fossil "
        f"emissions, go unreported in each year of {span(years[0], years[-1])}."
    )
    p_value = p_value_text(outcome.p_value)
    opening = "What if: " if amount else ""
    status = "a cross-check on the published figures, and no verdict"
    if not verdict.departures(result):
        status = "the verdict of record"
    return {
        "path": [round(z, 4) for z in outcome.path],
        "crossings": list(outcome.crossings.values()),
        "verdicts": [
            f"{opening}Alarm in {year} at the {percent(alpha)} level."
            if year
            else f"{opening}No alarm at the {percent(alpha)} level."
            for alpha, year in outcome.crossings.items()
        ],
        "detail": f"The sequential p-value is {p_value}. "
        + (added if amount else f"This is {status}: {watch_words.headline(result).lower()}."),
    }


def why_so_little(result: Result, cases: list[dict[str, Any]]) -> str:
    """An amount that trips the alarm here may be far below what could be hidden."""
    enough = next((a for a, each in zip(AMOUNTS, cases, strict=True) if each["crossings"][0]), 0)
    most = CO2_PER_CARBON * result.shortfall.upper if result.shortfall else 0
    if not 0 < enough < most:
        return ""
    return (
        f"Why do {enough:g} billion tonnes a year trip the {percent(result.tests[0].alpha)} alarm "
        f"here, when up to {fixed(most, 1)} could be hidden? The slider adds to a statistic that "
        f"has already gone part of the way. The {fixed(most, 1)} is a total, and allows for the "
        "chance that the budget's own errors have masked some of it."
    )


def record(result: Result) -> dict[str, Any]:
    method = METHODS[result.design.method]
    cases = [case(result, amount) for amount in AMOUNTS]
    warnings = (f"Warning: {plain}" for plain, _ in cautions.for_readers(result).values())
    notes = [why_so_little(result, cases), *warnings]
    return {
        "years": [step.year for step in result.steps],
        "axis": f"Z ({method.meaning})",
        "boundaries": [[round(limit, 4) for limit in test.boundary] for test in result.tests],
        "notes": [
            f"{sentence(method.name)}: {method.description}. {verdict.design_caveat(result)}",
            *filter(None, notes),
        ],
        "cases": cases,
    }


def script() -> str:
    releases = range(load_release().year, BASELINE_END + 1, -1)
    newest = monitor()
    document = {
        "lead": f"{lead(newest)}.",
        "formal": f"(Release {newest.release}.) {each_test(newest)}",
        "releases": list(releases),
        "methods": list(METHODS),
        "levels": [percent(alpha) for alpha in newest.design.alphas],
        "amounts": AMOUNTS,
        "records": {
            year: {name: record(monitor(year, method=name)) for name in METHODS}
            for year in releases
        },
    }
    return f"const EXPLORE = {json.dumps(document, separators=(',', ':'))};\n"
