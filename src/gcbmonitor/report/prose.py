"""The report's sentences, in Markdown. Each is derived from the result that it describes."""

from ..analysis.comparison import comparable_design, keeps_papers_years
from ..analysis.findings import not_needed
from ..analysis.headline import alarm_year, grade, louder_watch
from ..analysis.record import Record
from ..data.release import Release
from ..data.revisions import revision_summary
from ..design import FIRST_YEAR
from ..display import verdict
from ..display.alarms import in_brief
from ..maths.assumptions import ASSUMPTIONS, LEVEL, TREND
from ..phrases import bullets, fixed, listed, percent, span

# The record that had been seen when the other methods were designed. It does not move on.
HINDSIGHT = (2020, 2025)


def title(result: Record) -> str:
    question = "Are CO₂ emissions under-reported?"
    is_preliminary = result.releases[result.release].preliminary
    if not verdict.is_published(result):
        kind = "Preliminary release" if is_preliminary else "Release"
        return f"{question} {kind} {verdict.edition(result)}"
    mark = " (preliminary)" if is_preliminary else ""
    return f"{question} Global Carbon Budget, {result.release} edition{mark}"


def levels(result: Record) -> str:
    return bullets(
        f"**{percent(t.alpha)} level ({grade(t.alpha)}):** {verdict.level_verdict(result, t)}."
        for t in result.tests
    )


def other_design(result: Record, of_record: Record | None) -> str:
    """For the first screen: that the design is not the paper's, and what the paper's gives."""
    if not verdict.departures(result):
        return ""
    if of_record is None:
        return "Not the paper's design."
    return f"Not the paper's design, which gives {in_brief(of_record.tests)}."


def years_to_explain(result: Record) -> list[tuple[Release, int]]:
    """This release's newest year, then that of the headline's alarm, as its own release saw it."""
    newest, year = result.releases[result.release], alarm_year(result)
    explained = [(newest, newest.last_year)]
    if year and year != newest.last_year:
        explained.append((louder_watch(result).releases[year + 1], year))
    return explained


def drivers(release: Release, year: int) -> str:
    before, after = (fixed(release.imbalance[each], sign=True) for each in (year - 1, year))
    return (
        f"In release {release.year}, the imbalance went from {before} GtC/yr in {year - 1} to "
        f"{after} in {year}."
    )


def revisions(new: Release, old: Release) -> str:
    mean = fixed(revision_summary(new, old).loc["imbalance", "mean"], 3, sign=True)
    return (
        f"Over {span(FIRST_YEAR, old.last_year)}, release {new.year} revised the imbalance of "
        f"release {old.year} by {mean} GtC/yr on average."
    )


def assumptions(result: Record) -> str:
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    text = (
        f"Each release's figures for {baseline} are checked, at the {percent(LEVEL)} level, for "
        f"{listed(ASSUMPTIONS.values())}."
    )
    if spared := [f"*{ASSUMPTIONS[code]}*" for code in not_needed(result)]:
        text += f" Method {result.design.method} does not need {listed(spared, 'or')}."
    return text


def hindsight(result: Record) -> str:
    first, last = HINDSIGHT
    seen = span(first, last) if result.release > last else "the years shown here, and later ones"
    text = (
        "**Of these, only the paper's test was fixed in advance. The others were chosen after "
        f"seeing {seen},** so they are no verdict. False alarms are the fitted world's."
    )
    design = comparable_design(result.design)
    if design != result.design:
        text += f" All are compared with an AR(1) model and a horizon of {design.horizon}."
    if not keeps_papers_years(result.design):
        text += " With this report's baseline and horizon, even the row *paper* is not that test."
    return text


def trend_caveat(result: Record) -> str:
    if TREND in not_needed(result):
        return ""
    return (
        "The trend check is weak. A falling imbalance that it misses can raise an alarm with no "
        "misreporting, and a rising one can hide some."
    )


def design_statement(result: Record) -> str:
    design = result.design
    end = "with no end" if design.last_year is None else f"to {design.last_year}"
    model = {"ar1": "AR(1)", "bic": "ARMA, with its order chosen by BIC in each release"}.get(
        design.model, f"ARMA({design.model})"
    )
    return (
        f"This report uses method *{design.method}*. The model is {model}, fitted on "
        f"{span(FIRST_YEAR, design.baseline_end)}, and monitoring runs from "
        f"{design.baseline_end + 1} {end}."
    )
