"""The report's sentences, in Markdown. Each is derived from the result that it describes."""

import math

from .._legacy.report import caution_block as caution_block
from .._legacy.report import method_list as method_list
from .._legacy.report import missed as missed
from ..analysis._own_figures import own_releases
from ..analysis.calibration import affordable
from ..analysis.comparison import REPLICATIONS, _keeps_papers_years, comparable_design
from ..analysis.findings import failed_assumptions, flagged, not_needed
from ..analysis.result import Result
from ..data.release import FLUX_NAMES, FLUXES, Release
from ..data.revisions import revision_summary, yearly_change
from ..design import FIRST_YEAR, HORIZON
from ..display import verdict
from ..display._alarms import grade, in_brief
from ..display.phrases import bullets, fixed, listed, named_releases, percent, span
from ..models.assumptions import ASSUMPTIONS, LEVEL, MEAN, TREND
from ..models.model import fit_model
from ..sequential.methods import ALL_METHODS
from ..simulation.observed import FITTED_VERSIONS, MEAN_TREND

# The record that had been seen when the other methods were designed. It does not move on.
HINDSIGHT = (2020, 2025)


def title(result: Result) -> str:
    question = "Are CO₂ emissions under-reported?"
    if own_releases(result):
        return f"{question} Release {verdict.edition(result)}"
    mark = " (preliminary)" if result.releases[result.release].provenance.preliminary else ""
    return f"{question} Global Carbon Budget, {result.release} edition{mark}"


def verdict_block(result: Result) -> list[str]:
    levels = bullets(
        f"**{percent(t.alpha)} level ({grade(t.alpha)}):** {verdict.level_verdict(result, t)}."
        for t in result.tests
    )
    return [
        f"**Release {verdict.edition(result)}. {verdict.headline(result)}.**",
        verdict.evidence(result),
        levels,
        verdict._what_a_level_is(result),
    ]


def other_design(result: Result, of_record: Result | None) -> str:
    """For the first screen: that the design is not the paper's, and what the paper's gives."""
    if not verdict.departures(result):
        return ""
    if of_record is None:
        return "Not the paper's design."
    return f"Not the paper's design, which gives {in_brief(of_record.tests)}."


def record(result: Result) -> str:
    if not result.steps:
        return "There is no monitored year to show yet."
    last = result.steps[-1]
    text = (
        f"In {last.year} the imbalance was {fixed(last.imbalance, sign=True)} GtC/yr, which is "
        f"{fixed(abs(last.innovation))} standard deviations "
        f"{'below' if last.innovation < 0 else 'above'} what the model expected. "
        f"Z stands at {fixed(last.statistic, sign=True)}."
    )
    if last.release in flagged(result).get(MEAN, ()):
        series = result.releases[last.release].imbalance.to_numpy()
        centred = fit_model(series[: result.design.baseline_length], removes_mean=True)
        text += (
            " The model ignores that release's offset; with its baseline mean removed, an AR(1) "
            f"puts the surprise at {fixed(centred.innovations(series)[-1], sign=True)}."
        )
    lowest = min(result.steps, key=lambda step: step.innovation)
    if lowest is not last and lowest.innovation < 0:
        text += (
            f" The largest downward surprise among the tested years came in {lowest.year} "
            f"({fixed(lowest.innovation)})."
        )
    return text


def years_to_explain(result: Result) -> list[tuple[Release, int]]:
    """This release's newest year, then the latest alarm's, as its own release saw it."""
    newest = result.release - 1
    alarms = {test.first_crossing for test in result.tests} - {None, newest}
    years = [newest, *sorted(filter(None, alarms))[-1:]]
    return [(result.releases[year + 1], year) for year in years]


def drivers(release: Release, year: int) -> str:
    change = yearly_change(release, year)
    total = change.loc["imbalance"]
    ranked = change.loc[FLUXES, "effect"].abs().sort_values(ascending=False).index
    moves = [
        f"{FLUX_NAMES[flux]} ({_moved(change.loc[flux, 'change'])}, "
        f"{'raising' if change.loc[flux, 'effect'] > 0 else 'lowering'} the imbalance)"
        for flux in ranked[:2]
    ]
    return (
        f"In the figures of release {release.year}, the imbalance of {year} was "
        f"{_moved(total['change'])} GtC/yr on the year before, from "
        f"{fixed(total['before'], sign=True)} to {fixed(total['after'], sign=True)}. "
        f"The largest changes were in {listed(moves)}."
    )


def movements(result: Result) -> list[str]:
    return [
        ("" if release.year == result.release else f"**The alarm of {year}.** ")
        + drivers(release, year)
        for release, year in years_to_explain(result)
    ]


def main_driver(release: Release, year: int) -> str:
    flux = yearly_change(release, year).loc[FLUXES, "effect"].abs().idxmax()
    return f"In {year}, {FLUX_NAMES[flux]} moved it most."


def _moved(change: float) -> str:
    return f"{'up' if change > 0 else 'down'} by {fixed(abs(change))}"


def revisions(new: Release, old: Release) -> str:
    summary = revision_summary(new, old)
    if summary["largest"].abs().max() < 0.005:
        return f"Release {new.year} leaves the figures of release {old.year} as they were."
    total = summary.loc["imbalance"]
    flux = summary.loc[FLUXES, "effect"].abs().idxmax()
    return (
        f"Over {span(FIRST_YEAR, old.last_year)}, release {new.year} revised the imbalance of "
        f"release {old.year} by {fixed(total['mean'], 3, sign=True)} GtC/yr on average, and most "
        f"in {int(total['year'])} ({fixed(total['largest'], sign=True)}). The flux with the "
        f"largest average revision was {FLUX_NAMES[flux]} "
        f"({fixed(summary.loc[flux, 'mean'], 3, sign=True)})."
    )


def assumptions(result: Result) -> str:
    failures = [
        f"The check for *{ASSUMPTIONS[code]}* fails in {named_releases(years)}."
        for code, years in failed_assumptions(result).items()
    ]
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    outcome = " ".join(failures) or "No check fails."
    if spared := [f"*{ASSUMPTIONS[code]}*" for code in not_needed(result)]:
        outcome += f" Method {result.design.method} does not need {listed(spared, 'or')}."
    level = percent(LEVEL)
    return f"Each release's figures for {baseline} are checked at the {level} level. {outcome}"


def hindsight(result: Result) -> str:
    first, last = HINDSIGHT
    seen = span(first, last) if result.release > last else "the years shown here, and later ones"
    text = (
        f"**Only the paper's test was fixed in advance. The others were chosen after seeing "
        f"{seen},** so they are a cross-check and no verdict. Even the paper's came out when a "
        "projection for 2020 was public, and it leaves a choice of three levels."
    )
    design = comparable_design(result.design)
    if design != result.design:
        text += f" All are compared with an AR(1) model and a horizon of {design.horizon}."
    if not _keeps_papers_years(result.design):
        text += " With this report's baseline and horizon, even the row *paper* is not that test."
    return text


def trend_caveat(result: Result) -> str:
    if TREND in not_needed(result):
        return ""
    return (
        "The trend check is weak. A falling imbalance that it misses can raise an alarm with no "
        "misreporting, and a rising one can hide some."
    )


def method_notes(result: Result | None = None) -> list[str]:
    fitted, error = "the real releases", ""
    if result:
        design = comparable_design(result.design)
        alpha = design.alphas[0]
        paths = affordable(REPLICATIONS, design.baseline_length, design.horizon or HORIZON)
        points = 100 * math.sqrt(alpha * (1 - alpha) / paths)
        error = f"; near {percent(alpha)} their standard error is {points:.1g} points"
        if result.release >= max(FITTED_VERSIONS):
            fitted = named_releases(list(FITTED_VERSIONS))
    prices = (f"*{each.name}* {each.price}" for each in ALL_METHODS.values())
    return [
        "The false alarms are simulated over the whole watch, with revisions like those of "
        f"{fitted} and offsets that average zero{error}. Other patterns of revision fit as well, "
        f"and can give more. *With a trend* adds those releases' average trend ({MEAN_TREND} "
        "GtC/yr a decade), which may not be real.",
        f"With the paper's baseline and horizon, each has its price: {'; '.join(prices)}.",
    ]


def design_statement(result: Result) -> str:
    design = result.design
    end = "with no end" if design.last_year is None else f"to {design.last_year}"
    model = {"ar1": "AR(1)", "bic": "ARMA, with its order chosen by BIC in each release"}.get(
        design.model, f"ARMA({design.model})"
    )
    text = (
        f"This report uses method *{design.method}*. The model is {model}, fitted on "
        f"{span(FIRST_YEAR, design.baseline_end)}, and monitoring runs from "
        f"{design.baseline_end + 1} {end}."
    )
    if not ALL_METHODS[design.method].calibrated:
        text += (
            " Its levels are nominal: they take the model's parameters as known. "
            "Estimation and revisions can make false alarms more frequent."
        )
    return text
