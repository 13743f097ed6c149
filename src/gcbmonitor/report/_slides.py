"""What a saved chart says of itself, so that it stands alone on a slide."""

from ..analysis._own_figures import own_releases
from ..analysis.examination import Examination
from ..analysis.findings import PRELIMINARY, flagged
from ..analysis.result import Result
from ..display import answers, verdict
from ..display.lead import _disclaimer, formal, lead
from ..display.phrases import _joined, listed, named_releases, sentence
from ..display.sensitivity import _same_and_different
from .prose import title

IMBALANCE = (
    "The imbalance is the world's reported emissions minus the carbon found in the air, ocean and "
    "land, in billions of tonnes of carbon a year (GtC/yr). Under-reporting lowers it, but so can "
    "errors in the other figures. A bar to the right means more emitted, or less found."
)
SWAPS = (
    "Z is the test's score for the world, and lower is worse. Each mark swaps in another estimate "
    "of one part of the budget. An alarm at 32% is weak, at 10% moderate, and at 5% strong."
)


def swaps(examination: Examination) -> str:
    """What that chart shows, which may end years before its edition."""
    same, differing = _same_and_different(examination)
    effect = "remove the alarm" if examination.of_record.strictest_alarm else "raise an alarm"
    said = (
        f"Up to {examination.of_record.steps[-1].year}, {len(differing)} of "
        f"{len(same) + len(differing)} distinct family means would {effect}."
    )
    if later := examination.later_alarms:
        said += f" This says nothing of the alarm of {listed(later, 'or')}."
    return said


def heading(result: Result, takeaway: str = "") -> str:
    return f"{_title(result)}\n{_joined(_disclaimer(result), takeaway)}"


def heading_with_verdict(result: Result) -> str:
    return f"{_title(result)}\n{lead(result)}."


def _title(result: Result) -> str:
    return title(result).replace("? ", "?\n")


def footnote(result: Result, key: str) -> str:
    """`key` says how to read the chart."""
    changed = ", ".join(verdict.departures(result))
    design = f"Not the paper's design ({changed})." if changed else ""
    return f"{_joined(key, design)}\n{_source(result)}"


def footnote_with_verdict(result: Result) -> str:
    key = "One total for the world: no country can be named. An alarm is no proof of misreporting."
    # That an earlier edition is preliminary is said with the source.
    cautions = [each for each in answers._cautions(result) if not each.endswith("preliminary")]
    caution = f"Caution: {cautions[0]}." if cautions else ""
    return footnote(result, _joined(formal(result), key, caution))


def _source(result: Result) -> str:
    version = result.releases[result.release].provenance.version
    source = (
        f"Global Carbon Project, Global Carbon Budget {result.release} (version {version}) and "
        "earlier releases"
    )
    if own := own_releases(result):
        source = f"your own figures for {named_releases(own)}; otherwise the Global Carbon Project"
    earlier = [year for year in flagged(result).get(PRELIMINARY, ()) if year != result.release]
    mark = ""
    if earlier:
        mark = f"{sentence(named_releases(earlier))} {'are' if earlier[1:] else 'is'} preliminary."
    return _joined(f"Source: {source}.", mark, "Test: Bennedsen (2021).")
