"""The site's copies of the yearly reports, and the list of them.

Only these copies link to the rest of the site: a report that travels alone must have no dead link.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from gcbmonitor import Result
from gcbmonitor.analysis.findings import failed_assumptions
from gcbmonitor.display.cautions import FAILURES
from gcbmonitor.display.lead import each_test, lead
from gcbmonitor.phrases import p_value_text

# The upper links take the place of the header's margin, so that the first screen stays one screen.
_STYLE = """<style>
nav {
  display: flex; flex-wrap: wrap; column-gap: 1.2rem; max-width: 1200px; margin: 0 auto;
  padding: 0 1.2rem; font-size: 0.85rem; line-height: 1.5rem;
}
main + nav { padding-bottom: 2rem; line-height: 2rem; }
@media screen { nav ~ main header { padding-top: 0; } }
@media screen and (max-width: 700px) { nav { padding-inline: 0.8rem; } }
@media print { nav { display: none; } }
</style>
"""


def _nav(label: str, links: Sequence[str]) -> str:
    common = '<a href="../../index.html">Home</a>', '<a href="../../archive.html">All reports</a>'
    return f'<nav aria-label="{label}">{" ".join([*common, *links])}</nav>\n'


def add_links(folder: Path, release: int, releases: Sequence[int]) -> None:
    """Link the report in this folder to the site, and keep it without links, to be forwarded."""
    report = folder / "report.html"
    plain = report.rename(folder / f"report-{release}.html")
    others = {y: f'<a href="../{y}/report.html">{y}</a>' for y in sorted(releases) if y != release}
    above = _nav("The site", [link for y, link in others.items() if abs(y - release) == 1])
    copy = f'<a href="{plain.name}" download>A copy to forward</a>'
    workbook = '<a href="tables/tables.xlsx">Every table</a>'
    below = _nav("Every year", [*others.values(), copy, workbook])
    page = plain.read_text(encoding="utf-8")
    for place, added in (("</head>", _STYLE), ("<main[ >]", above), ("</body>", below)):
        [found] = re.finditer(place, page)
        page = page[: found.start()] + added + page[found.start() :]
    report.write_text(page, encoding="utf-8")


def archive_row(result: Result) -> str:
    """In the report's own words, and with the checks of its own release alone."""
    year = result.release
    failed = [FAILURES[c] for c, years in failed_assumptions(result).items() if year in years]
    return (
        f'| <a href="reports/{year}/report.html">{year}</a> '
        f"| **{lead(result)}.** {each_test(result)} "
        f"| {p_value_text(result.p_value)} | {'; '.join(failed) or 'none'} "
        f'| <a href="reports/{year}/result.json">JSON</a> |\n'
    )
