"""Failed assumptions and other caveats, with what each does to the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..analysis import findings
from ..analysis.findings import PAST_HORIZON, PRELIMINARY, baseline_mean
from ..analysis.headline import has_strong_evidence
from ..analysis.record import Record
from ..data import doubts
from ..data.release import Release
from ..data.versions import UNKNOWN
from ..design import FIRST_YEAR
from ..maths.assumptions import (
    ASSUMPTIONS,
    AUTOCORRELATION,
    MEAN,
    NORMALITY,
    STATIONARITY,
    TREND,
    failure_of,
)
from ..phrases import fixed, listed, named_releases, sentence, span
from .alarms import first_watch_name
from .answers import UNIT, tonnes

FAILURES = {code: failure_of(code, "imbalance") for code in ASSUMPTIONS}
# What each warning means to a reader who is no specialist. They are shown in this order.
_IN_PLAIN_WORDS = {
    doubts.IMPLAUSIBLE: "Some figures in {releases} are implausible, so do not trust the verdict",
    doubts.UNREVISED: "The figures of {releases} are copied from an earlier one, so they are not "
    "real",
    findings.UNCONFIRMED: "A figure in {releases} may be wrong, and nobody has confirmed it",
    findings.UNKNOWN_VERSION: "Nothing shows that the figures of {releases} are the published ones",
    findings.LOST_VERSION: "Figures of {releases} that the second watch needs have been lost",
    doubts.NO_CARBONATION: "The CO₂ that cement takes up is missing from {releases}",
    doubts.CARBONATION_GUESSED: "The CO₂ that cement takes up may count twice in {releases}",
    findings.FRAGILE: "The chosen statistical model is unstable in {releases}",
    MEAN: "In {releases}, {offset}",
    TREND: "In {releases}, the Budget's errors seem to drift over the decades, which could cause "
    "or hide an alarm",
    findings.OTHER_VERSION: "The two tests use different published versions of {releases}",
    doubts.SLIP: "A figure in {releases} is unusual enough to be a typing slip",
    doubts.CUT: "The last figure of {releases} may have been cut short",
    PRELIMINARY: "The figures of {releases} are preliminary",
    PAST_HORIZON: "The newest years of {releases} come after the end of the main test",
    NORMALITY: "In {releases}, the Budget's errors have more extremes than the test assumes",
    AUTOCORRELATION: "In {releases}, the Budget's errors follow a pattern that the test does not "
    "allow for",
    STATIONARITY: "In {releases}, the Budget's errors are less steady than the test assumes",
    findings.MISSING_VERSION: "An earlier version of {releases} may be missing",
}
_OFFSETS = {
    1: "can mask under-reporting",
    -1: "can raise an alarm when nothing is hidden",
    0: "can mask under-reporting, or raise an alarm when nothing is hidden",
}
_FINDINGS = {
    NORMALITY: "the model's errors over {years} are not Gaussian",
    AUTOCORRELATION: "the model's errors over {years} are correlated from year to year",
    STATIONARITY: "the imbalance over {years} does not appear to be stable in time",
}
_EFFECTS = {
    NORMALITY: "One extreme year may then raise a false alarm more often than the level says.",
    AUTOCORRELATION: "The chance of a false alarm may then differ from the stated level.",
    STATIONARITY: "A drift that predates monitoring could then raise an alarm, or hide one.",
}


@dataclass(frozen=True)
class Caution:
    code: str
    release: int
    message: str


def by_release(result: Record) -> list[Caution]:
    """One warning for each release and cause, for programs."""
    return [
        Caution(code, year, _message(result, code, [year]))
        for code, years in findings.flagged(result).items()
        for year in years
    ]


def for_readers(result: Record) -> dict[str, tuple[str, str]]:
    """Return, by code and in a fixed order, each warning in plain words and then in full.

    A trend that only earlier releases seem to have is left out.
    """
    raised, found = findings.flagged(result), {}
    for code in (code for code in _IN_PLAIN_WORDS if code in raised):
        years = raised[code]
        if code != TREND or result.release in years:
            offset = _offset_in_plain_words(result, years) if code == MEAN else ""
            plain = _IN_PLAIN_WORDS[code].format(releases=named_releases(years), offset=offset)
            is_over = code == MEAN and result.release not in years
            since = f" Release {result.release} has no clear offset." * is_over
            found[code] = f"{plain}.", _message(result, code, years) + since
    return found


def _offset_in_plain_words(result: Record, years: list[int]) -> str:
    means = [baseline_mean(result, year) for year in years]
    sign = 1 if min(means) > 0 else -1 if max(means) < 0 else 0
    side = {1: "below", -1: "above", 0: "above or below"}[sign]
    size, since = "", ""
    if result.release in years:
        size = f", by {tonnes(abs(means[-1]))} {UNIT}"
        size += f" in release {result.release}" * (len(years) > 1)
    else:
        effect = {1: "too low", -1: "too high", 0: "too low or too high"}[sign]
        since = (
            f". Release {result.release} has no clear mismatch, but the score may still be "
            f"{effect}, because the test scored some years with the older figures"
        )
    return (
        f"the carbon found in {span(FIRST_YEAR, result.design.baseline_end)} is on average {side} "
        f"reported emissions{size}. We treat this mismatch as an error in the Budget. So we "
        "remove it when we estimate how much may be hidden, and in the report's chart of "
        f"emissions. {sentence(first_watch_name(result.design))} does not remove it, so in that "
        f"test the mismatch {_OFFSETS[sign]}{since}"
    )


def _message(result: Record, code: str, years: list[int]) -> str:
    if code in doubts.DOUBT_CODES:
        return _of_data(result, code, years)
    if code in FAILURES:
        return _of_assumption(result, code, years)
    words = {
        findings.LOST_VERSION: _lost_version,
        findings.MISSING_VERSION: _missing_version,
        findings.OTHER_VERSION: other_version,
        findings.FRAGILE: _fragile,
        findings.UNCONFIRMED: _unconfirmed,
        findings.UNKNOWN_VERSION: _unknown_version,
        PAST_HORIZON: _past_horizon,
        PRELIMINARY: _preliminary,
    }
    return words[code](result, years)


def _is_tested(result: Record, code: str, years: list[int]) -> bool:
    """Whether a term comes from these releases. An offset leaves the second watch alone."""
    second = result.second.steps if result.second and code != MEAN else ()
    tested = [step.release for step in result.steps] + [step.release for step in second]
    return any(year in tested for year in years)


def in_words(doubt: doubts.Doubt) -> str:
    if doubt.is_confirmed and doubt.code in (doubts.SLIP, doubts.CUT):
        return f"{doubt.cause} Whoever added the figures confirmed them."
    return f"{doubt.cause} {doubt.cure}"


def _of_data(result: Record, code: str, years: list[int]) -> str:
    found = [d for d in findings.doubts_of(result) if (d.code, d.release.year) == (code, years[0])]
    release = found[0].release
    text = " ".join(in_words(each) for each in found if each.release is release)
    if release is not result.watched_releases[release.year]:
        text += f" This is about version {release.provenance.version}, the second watch's."
    if years[1:]:
        text += f" This warning also holds for {named_releases(years[1:])}."
    return text


def _unconfirmed(result: Record, years: list[int]) -> str:
    return (
        f"The verdict rests on a doubt about {named_releases(years)}. Add the file again under its "
        "own version: mended and with --replace or, if it is right as it is, with --confirm."
    )


def _unknown_version(result: Record, years: list[int]) -> str:
    return (
        f"Nothing shows that the figures of {named_releases(years)} are published ones, or final. "
        "If they are, add the file again with --replace --version X.Y."
    )


def version_name(release: Release) -> str:
    number = release.provenance.version
    return "a copy of unknown version" if number == UNKNOWN else f"version {number}"


def other_version(result: Record, years: list[int]) -> str:
    parts = []
    for year in years:
        counted = findings.other_versions(result)[year].provenance.version
        last = result.releases[year]
        taken = "another copy of it" if last.provenance.version == counted else version_name(last)
        parts.append(
            f"Of release {year} the second watch counts version {counted}, and the paper's test "
            f"takes {taken}."
        )
    rule = (
        "The second watch is bound to the first final version, or else the newest preliminary "
        "one; the paper's test takes the last one added."
    )
    return " ".join([*parts, rule])


def _lost_version(result: Record, years: list[int]) -> str:
    lost = result.second.lost_versions if result.second else {}
    versions = listed(f"version {lost[year]} of release {year}" for year in years)
    return (
        f"The second watch should count {versions}, whose figures are no longer stored, and uses "
        "what is left. To restore the registered result, add that version again with --replace, "
        "and then the newest."
    )


def _missing_version(result: Record, years: list[int]) -> str:
    counted = result.second.releases if result.second else {}
    return add_a_lower_version([counted[year] for year in years])


def add_a_lower_version(counted: Sequence[Release]) -> str:
    versions = listed(f"{version_name(each)} of release {each.year}" for each in counted)
    return (
        f"The second watch counts {versions}, but a lower final version was probably published, "
        "and the lowest should count. Get version 1.0, run `gcb-monitor add FILE --replace "
        "--version 1.0`, and then add the newest again. If no lower one can be had, this stands."
    )


def _fragile(result: Record, years: list[int]) -> str:
    causes = dict.fromkeys(s.model.fragility for s in result.steps if s.release in years)
    return (
        f"In {named_releases(years)} the ARMA fit {listed(causes, 'or')}. The verdict then hangs "
        "on which peak of the likelihood is found, and may differ on another computer."
    )


def _past_horizon(result: Record, years: list[int]) -> str:
    first, last = result.untested_years[0], result.untested_years[-1]
    verb = "is" if first == last else "are"
    text = f"The horizon ended with {first - 1}, so {span(first, last)} {verb} not tested"
    second = result.second.steps if result.second else ()
    if later := [step.year for step in second if step.year >= first]:
        text += f" for the verdict. The second watch has tested {span(later[0], later[-1])}"
    return f"{text}."


def _preliminary(result: Record, years: list[int]) -> str:
    text = f"{sentence(named_releases(years))} {'are' if years[1:] else 'is'} preliminary"
    if _is_tested(result, PRELIMINARY, years):
        text += ", and final figures can change the result"
    return f"{text}."


def _of_assumption(result: Record, code: str, years: list[int]) -> str:
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    if code == MEAN:
        means = [baseline_mean(result, year) for year in years]
        finding = f"the imbalance over {baseline} averages {_amounts(means)} GtC/yr, not zero"
        effect = _offset_effect(means, has_strong_evidence(result))
    elif code == TREND:
        slopes = [findings.baseline_trend(result, year) for year in years]
        finding = f"the imbalance over {baseline} has a slope of {_amounts(slopes)} GtC/yr a decade"
        effect = f"{_trend_effect(slopes)} Revisions alone often trip this check"
        effect += "." if result.release in years else f", and release {result.release} passes it."
    else:
        finding, effect = _FINDINGS[code].format(years=baseline), _EFFECTS[code]
    if result.steps and not _is_tested(result, code, years):
        effect = "No tested year comes from there, so the statistic so far is not affected."
    return f"In {named_releases(years)} {finding}. {effect}"


def _trend_effect(slopes: list[float]) -> str:
    if max(slopes) > 0:
        return "If it goes on, a rise can hide under-reporting, and a fall can mimic it."
    return "If a fall like that goes on, it can raise an alarm with no misreporting."


def _amounts(values: list[float]) -> str:
    if len(values) > 2:
        return f"{fixed(min(values), sign=True)} to {fixed(max(values), sign=True)}"
    return listed(fixed(value, sign=True) for value in values)


def _offset_effect(means: list[float], is_alarmed: bool) -> str:
    if min(means) > 0:
        comfort = "" if is_alarmed else ": the lack of a strong alarm is weak reassurance"
        return (
            "Such an offset tends to lift the statistic away from the boundaries and so hides "
            f"under-reporting{comfort}, and the stated levels no longer hold."
        )
    if max(means) < 0:
        return (
            "Such an offset tends to push the statistic towards the boundaries: an alarm may "
            "reflect the offset alone, and is more likely than the level says."
        )
    return "Offsets can both hide and cause an alarm, so the stated levels no longer hold."
