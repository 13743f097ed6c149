"""The report's sentences, in Markdown. Each is derived from the result that it describes."""

import pandas as pd

from .. import cautions, verdict
from ..assumptions import ASSUMPTIONS
from ..comparison import POWER, REPLICATIONS, comparable_design
from ..design import FIRST_YEAR, METHOD
from ..methods import METHODS
from ..phrases import fixed, listed, named_releases, percent, sentence, span
from ..release import FLUX_NAMES, FLUXES, Release
from ..result import Result
from ..revisions import revision_summary, yearly_change

# The record that had been seen when the other methods were designed. It does not move on.
HINDSIGHT = (2020, 2025)


def verdict_block(result: Result) -> list[str]:
    levels = [
        f"- **{percent(test.alpha)} level:** {verdict.level_verdict(result, test)}."
        for test in result.tests
    ]
    return [
        f"**Release {result.release}. {verdict.headline(result)}.**",
        verdict.evidence(result),
        "\n".join(levels),
        f"The level is the chance of a false alarm that is accepted over {verdict.period(result)}, "
        "so an alarm at a higher level is weaker evidence.",
    ]


def caution_block(result: Result, comparison: pd.DataFrame | None) -> list[str]:
    blocks = [f"**{title}.** {message}" for title, message in cautions.by_cause(result)]
    if caveat := verdict.design_caveat(result):
        if result.design.method != METHOD and result.steps and comparison is not None:
            paper = comparison[comparison["method"] == METHOD]
            caveat += f" The paper's own test gives {_alarms(paper)}."
        blocks.insert(0, f"**Another design.** {caveat}")
    return blocks


def _alarms(rows: pd.DataFrame) -> str:
    raised = [
        f"{percent(row.alpha)} in {row.first_crossing}" for row in rows.itertuples() if row.rejected
    ]
    return f"an alarm at {listed(raised)}" if raised else "no alarm"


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
    lowest = min(result.steps, key=lambda step: step.innovation)
    if lowest is not last and lowest.innovation < 0:
        text += (
            f" The largest downward surprise so far came in {lowest.year} "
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
        f"({fixed(summary.loc[flux, 'mean'], 3, sign=True)}). "
        "Revisions never change the terms that earlier releases added to Z."
    )


def assumptions(result: Result) -> str:
    failures = [
        f"{name} fails in {named_releases(years)}"
        for code, name in ASSUMPTIONS.items()
        if (years := sorted({c.release for c in result.checks if c.code == code and not c.passed}))
    ]
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    outcome = f"{sentence(listed(failures))}." if failures else "No check fails."
    if METHODS[result.design.method].removes_mean:
        outcome += f" Method {result.design.method} does not need a zero mean."
    return f"Each release is checked on its own figures for {baseline}, at the 5% level. {outcome}"


def hindsight(result: Result) -> str:
    first, last = HINDSIGHT
    seen = span(first, last) if result.release > last else "the years shown here, and later ones"
    text = (
        f"**Only the paper's test was fixed before the data came. The other methods were chosen "
        f"after seeing {seen},** so they are a cross-check and no second verdict."
    )
    design = comparable_design(result.design)
    if design != result.design:
        text += f" All four are compared with an AR(1) model and a {design.horizon}-year horizon."
    return text


def method_list() -> str:
    return "\n".join(f"- *{method.name}*: {method.description}." for method in METHODS.values())


def missed(result: Result, comparison: pd.DataFrame) -> list[str]:
    strictest = comparison[comparison["alpha"] == result.design.alphas[0]].set_index("method")
    amounts = {
        name: f"{fixed(row['detectable'], 1)} GtC/yr ({row['detectable_share']:.0%} of fossil "
        "emissions)"
        for name, row in strictest.iterrows()
    }
    offset = cautions.baseline_mean(result, result.release)
    return [
        f"Suppose that emissions had been under-reported by the same amount in every year since "
        f"monitoring began in {result.steps[0].year}. To be caught by now with {POWER:.0%} "
        f"probability at the {percent(result.design.alphas[0])} level, that amount would have to "
        f"be **{amounts[METHOD]}** for the paper's test, and {amounts['level-robust']} for the "
        "level-robust one. Smaller amounts could well have gone unnoticed.",
        f"These amounts come from {REPLICATIONS:,} simulated records in which every release has "
        f"this one's offset ({fixed(offset, sign=True)} GtC/yr), persistence and noise. "
        "If earlier releases had other offsets, the rows for *paper* and *calibrated* describe "
        "data like today's more than the record as it happened.",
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
    if not METHODS[design.method].calibrated:
        text += (
            " Its levels are nominal: they take the model's parameters as known. "
            "Estimating them makes false alarms somewhat more frequent."
        )
    return text
