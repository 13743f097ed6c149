"""Every number and verdict that the site's explore page can show, as a script that it loads."""

import json
from typing import Any

import pandas as pd

from gcbmonitor import Result, load_release, monitor
from gcbmonitor.analysis.what_if import what_if
from gcbmonitor.design import BASELINE_END
from gcbmonitor.display import cautions, verdict
from gcbmonitor.display.phrases import p_value_text, percent, sentence, span
from gcbmonitor.sequential.methods import ALL_METHODS

AMOUNTS = [step / 10 for step in range(31)]


def case(result: Result, amount: float) -> dict[str, Any]:
    years = [step.year for step in result.steps]
    outcome = what_if(result, pd.Series(-amount, years))
    share = amount / result.releases[result.release].fluxes["fossil"].loc[years].mean()
    added = (
        f"In this what-if, {amount:g} GtC more, or {share:.0%} of fossil emissions, goes "
        f"unreported in each year of {span(years[0], years[-1])}."
    )
    lead = "What if: " if amount else ""
    return {
        "path": [round(z, 4) for z in outcome.path],
        "crossings": list(outcome.crossings.values()),
        "verdicts": [
            f"{lead}Alarm in {year} at the {percent(alpha)} level."
            if year
            else f"{lead}No alarm at the {percent(alpha)} level."
            for alpha, year in outcome.crossings.items()
        ],
        "detail": f"The sequential p-value is {p_value_text(outcome.p_value)}. "
        + (added if amount else f"This is the real record. {verdict.headline(result)}."),
    }


def record(result: Result) -> dict[str, Any]:
    method = ALL_METHODS[result.design.method]
    notes = [f"{title}. {message}" for title, message in cautions.by_cause(result)]
    return {
        "years": [step.year for step in result.steps],
        "axis": f"Z ({method.meaning})",
        "boundaries": [[round(limit, 4) for limit in test.boundary] for test in result.tests],
        "notes": [
            f"{sentence(method.name)}: {method.description}. {verdict.design_caveat(result)}",
            *notes,
        ],
        "cases": [case(result, amount) for amount in AMOUNTS],
    }


def script() -> str:
    releases = range(load_release().year, BASELINE_END + 1, -1)
    document = {
        "releases": list(releases),
        "methods": list(ALL_METHODS),
        "levels": [percent(alpha) for alpha in monitor().design.alphas],
        "amounts": AMOUNTS,
        "records": {
            year: {name: record(monitor(year, method=name)) for name in ALL_METHODS}
            for year in releases
        },
    }
    return f"const EXPLORE = {json.dumps(document, separators=(',', ':'))};\n"
