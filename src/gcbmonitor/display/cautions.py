"""Failed assumptions and other caveats, with what each does to the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..analysis.findings import (
    CARBONATION_GUESSED,
    FAULTS_OF_DATA,
    FRAGILE,
    IMPLAUSIBLE,
    NO_CARBONATION,
    PAST_HORIZON,
    PRELIMINARY,
    UNREVISED,
    baseline_mean,
    baseline_trend,
    flagged,
    witness,
)
from ..analysis.findings import failed_assumptions as failed_assumptions  # its home in 1.0.0
from ..analysis.result import Result
from ..data.plausibility import implausibility
from ..data.release import FLUX_NAMES, Release
from ..data.revisions import unrevised_fluxes
from ..design import FIRST_YEAR
from ..models.assumptions import ASSUMPTIONS, AUTOCORRELATION, MEAN, NORMALITY, STATIONARITY, TREND
from .phrases import fixed, listed, named_releases, sentence, span

_TITLES = {code: f"Failed assumption: {name}" for code, name in ASSUMPTIONS.items()} | {
    TREND: "Possible trend",  # the check is too weak to call it a failure
    PRELIMINARY: "Preliminary data",
    PAST_HORIZON: "Past the horizon",
    UNREVISED: "Not a real release",
    NO_CARBONATION: "Carbonation is missing",
    CARBONATION_GUESSED: "Carbonation is a guess",
    IMPLAUSIBLE: "Implausible figures",
    FRAGILE: "Fragile model",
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


def by_release(result: Result) -> list[Caution]:
    """One warning for each release and cause, for programs."""
    return [
        Caution(code, year, _message(result, code, [year]))
        for code, years in flagged(result).items()
        for year in years
    ]


def by_cause(result: Result) -> list[tuple[str, str]]:
    """A title and a message for each cause, for readers."""
    return [(_TITLES[c], _message(result, c, years)) for c, years in flagged(result).items()]


def doubt(code: str, new: Release, old: Release) -> str:
    """What is wrong with a release, as an earlier one shows."""
    if code == UNREVISED:
        return (
            f"Release {new.year} repeats the figures of release {old.year} for "
            f"{listed(FLUX_NAMES[flux] for flux in unrevised_fluxes(new, old))}, which every real "
            "release revises. A verdict that uses it is a what-if; for a real one, add the "
            "published workbook."
        )
    return (
        f"Release {new.year} has no cement carbonation, though release {old.year} had. If its "
        "fossil emissions are before carbonation, its imbalance is up to "
        f"{fixed(old.fluxes['carbonation'].max(), 1)} GtC/yr too high, which hides under-reporting."
    )


def fault_of_data(code: str, release: Release, others: Sequence[Release]) -> str:
    """The words for one of `findings.faults_of`."""
    if code == IMPLAUSIBLE:
        fault = str(implausibility(release, others))
        return (
            f"In release {release.year}, {fault}{'.' * (not fault.endswith('?'))} "
            "Do not trust a verdict that uses it."
        )
    if code == CARBONATION_GUESSED:
        return (
            f"The file of release {release.year} did not show whether its fossil emissions are "
            "before carbonation, and they were taken to be. If not, its imbalance is up to "
            f"{fixed(release.fluxes['carbonation'].max(), 1)} GtC/yr too low, which mimics "
            "under-reporting. Label that column clearly, and add the file again with --replace."
        )
    old = witness(code, release, others)
    return doubt(code, release, old) if old else ""


def _message(result: Result, code: str, years: list[int]) -> str:
    releases = named_releases(years)
    second = result.second_watch.steps if result.second_watch else ()
    # The second watch ignores an offset, and shares every other caveat.
    in_second = code != MEAN and any(step.release in years for step in second)
    in_statistic = in_second or any(step.release in years for step in result.steps)
    if code in FAULTS_OF_DATA:
        first_case = fault_of_data(code, result.watched_releases[years[0]], result.known_releases)
        others = f" This warning also holds for {named_releases(years[1:])}." if years[1:] else ""
        return first_case + others
    if code == FRAGILE:
        causes = dict.fromkeys(s.model.fragility for s in result.steps if s.release in years)
        return (
            f"In {releases} the ARMA fit {listed(causes, 'or')}. The verdict then hangs on which "
            "peak of the likelihood is found, and may differ on another computer."
        )
    if code == PAST_HORIZON:
        first, last = result.untested_years[0], result.untested_years[-1]
        verb = "is" if first == last else "are"
        text = f"The horizon ended with {first - 1}, so {span(first, last)} {verb} not tested"
        if later := [step.year for step in second if step.year >= first]:
            text += f" for the verdict. The second watch has tested {span(later[0], later[-1])}"
        return f"{text}."
    if code == PRELIMINARY:
        effect = ", and final figures can change the result" if in_statistic else ""
        return f"{sentence(releases)} {'is' if len(years) == 1 else 'are'} preliminary{effect}."

    baseline = span(FIRST_YEAR, result.design.baseline_end)
    if code == MEAN:
        means = [baseline_mean(result, year) for year in years]
        finding = f"the imbalance over {baseline} averages {_amounts(means)} GtC/yr, not zero"
        effect = _offset_effect(means)
    elif code == TREND:
        slopes = [baseline_trend(result, year) for year in years]
        finding = f"the imbalance over {baseline} has a slope of {_amounts(slopes)} GtC/yr a decade"
        effect = "If a fall like that goes on, it can raise an alarm with no misreporting."
        if max(slopes) > 0:
            effect = "If it goes on, a rise can hide under-reporting, and a fall can mimic it."
        effect += " Revisions alone often trip this check"
        effect += "." if result.release in years else f", and release {result.release} passes it."
    else:
        finding, effect = _FINDINGS[code].format(years=baseline), _EFFECTS[code]
    if result.steps and not in_statistic:
        effect = "No tested year comes from there, so the statistic so far is not affected."
    return f"In {releases} {finding}. {effect}"


def _amounts(values: list[float]) -> str:
    if len(values) > 2:
        return f"{fixed(min(values), sign=True)} to {fixed(max(values), sign=True)}"
    return listed(fixed(value, sign=True) for value in values)


def _offset_effect(means: list[float]) -> str:
    if min(means) > 0:
        return (
            "Such an offset tends to lift the statistic away from the boundaries and so hides "
            "under-reporting: a finding of no alarm is weak reassurance, and the stated "
            "false-alarm chances no longer hold."
        )
    if max(means) < 0:
        return (
            "Such an offset tends to push the statistic towards the boundaries: an alarm may "
            "reflect the offset alone, and is more likely than the level says."
        )
    return "Offsets can both hide and cause an alarm, so the stated levels no longer hold."
