"""Word what a saved chart says of itself, so that it can stand alone on a slide."""

from ..analysis.examination import Swaps
from ..analysis.findings import PRELIMINARY, flagged, has_unknown_version
from ..analysis.record import Record
from ..display import cautions, verdict
from ..display.lead import each_test, lead
from ..phrases import joined, named_releases, sentence
from .prose import QUESTION, edition_line

_MEANING = (
    "The imbalance is the world's reported emissions minus the carbon found in the air, ocean and "
    "land, in billions of tonnes of carbon a year (GtC/yr). Under-reporting lowers it, but so can "
    "errors in the other figures."
)
# How to read each chart, and its key.
EMISSIONS = (
    "Implied emissions are reported fossil emissions plus that year's gap: the CO₂ found in the "
    "air, ocean and land beyond what the reports explain, compared with 1959-2019. Errors in the "
    "other figures can open a gap too."
)
SCORES = "These are world totals, so no country can be named. An alarm is no proof."
DRIVERS = (
    "A bar to the left points towards an alarm: less was reported, or more carbon was found.",
    f"The black bar is the total, before rounding. A sink takes up carbon. {_MEANING}",
)


def swaps(result: Record, examination: Swaps) -> tuple[str, str]:
    """The key dates the verdict, since the headline's alarm may be later than the chart."""
    last = examination.of_record.steps[-1].year
    return (
        "Each mark repeats the test with another dataset, and further left is more alarming. "
        f"The chart says nothing of any year or alarm after {last}.",
        "Z is the test's statistic for the world. Each row is a family of datasets for one part "
        "of the carbon budget. An alarm at 32% is weak, at 10% moderate, and at 5% strong. "
        f"{each_test(result)}",
    )


def heading(result: Record, takeaway: str = "") -> str:
    return "\n".join([QUESTION, edition_line(result), f"{lead(result)}.", takeaway]).strip()


def footnote(result: Record, key: str) -> str:
    """`key` says how to read the chart."""
    changed = ", ".join(verdict.departures(result))
    design = f"Not the paper's design ({changed})." if changed else ""
    return f"{joined(key, design)}\n{source(result)}"


def source(result: Record) -> str:
    version = result.releases[result.release].provenance.version
    credit = (
        f"Global Carbon Project, Global Carbon Budget {result.release} (version {version}) and "
        "earlier releases"
    )
    if has_unknown_version(result.releases[result.release]):
        credit = (
            f"a table of unknown version for release {result.release}; the Global Carbon Project's "
            "for earlier ones"
        )
    if own := result.own_releases:
        credit = f"your own figures for {named_releases(own)}"
        if len(own) < len(result.watched_releases):
            credit += "; the Global Carbon Project's for the others"
    earlier = [year for year in flagged(result).get(PRELIMINARY, ()) if year != result.release]
    mark = ""
    if earlier:
        mark = f"{sentence(named_releases(earlier))} {'are' if earlier[1:] else 'is'} preliminary."
    return joined(f"Source: {credit}.", mark, "Test: Bennedsen (2021).")


def first_warning(result: Record) -> str:
    return next((plain for plain, _ in cautions.for_readers(result).values()), "")
