"""Make a finished run's files: the page, the notebook, the JSON and the workbook."""

from datetime import date
from pathlib import Path

import nbformat

from ..display import verdict
from ..display.lead import notice_of
from ..errors import MonitorError
from ..version import __version__
from . import slides, spreadsheet
from .folder import MANIFEST
from .kernel import Run
from .page import render_page

_WORKBOOK = "tables/tables.xlsx"
_CHARTS = {
    "figures/report_monitor.png": "the score's chart",
    "figures/report_imbalance.png": "the gap's",
    "figures/report_drivers.png": "what moved",
    "figures/report_examination.png": "other estimates",
}


def files_of(run: Run, pictures: Path) -> dict[str, bytes]:
    """By their paths in the report's folder. `pictures` is the notebook's folder."""
    result = run.result
    title = f"Global Carbon Budget {result.release}: monitoring report"
    if result.own_releases:
        title = f"A what-if on release {result.release}, with your own figures"
    elif not verdict.is_published(result):
        title = f"Release {verdict.edition(result)}: monitoring report"
    # For the top of a printed page, which travels without its file.
    imprint = (
        f"Made on {date.today():%Y-%m-%d} with gcbmonitor {__version__}. {slides.source(result)}"
    )
    tables = {
        Path(name).stem: content
        for name, content in run.exhibits.items()
        if Path(name).parent.name == "tables" and name.endswith(".csv")
    }
    charts = {name: said for name, said in _CHARTS.items() if name in run.exhibits}
    links = {_WORKBOOK: "every table, as a workbook", **charts}
    page = render_page(run.notebook, title, imprint, notice_of(result), pictures, links)
    own = {
        _WORKBOOK: spreadsheet.workbook(result, tables),
        "report.ipynb": nbformat.writes(run.notebook).encode(),
        "result.json": result.to_json().encode(),
        "report.html": page.encode(),
    }
    if taken := sorted(run.exhibits.keys() & {*own, MANIFEST}):
        raise MonitorError(f"a cell saves {taken[0]}, which the report needs; choose another name")
    return run.exhibits | own
