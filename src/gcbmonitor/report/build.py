"""Run the report notebook, and put its files in place together."""

import warnings
from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import nbformat

from ..api import Result
from ..data.given import by_year
from ..data.release import Release
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..display import verdict
from ..display.lead import notice_of
from ..errors import MonitorError, refuse_table
from ..locations import REPORT_NOTEBOOK
from ..version import __version__
from . import slides, spreadsheet
from .folder import MANIFEST, check_folder, replace_report
from .kernel import Run, run_apart
from .page import render_page


def write_report(
    out: str | Path,
    release: int | None = None,
    *,
    data_dir: str | Path | None = None,
    releases: Iterable[Release] | None = None,
    notebook: str | Path | None = None,
    **design: Any,
) -> Result:
    """Write report.html, report.ipynb and result.json into the folder `out`.

    Its charts go to ``figures/`` there, as PNG and PDF, and its tables to ``tables/``, as CSV and
    in ``tables.xlsx``. If anything fails, an earlier report in that folder stays as it was.
    Otherwise its files go, and any that you have edited are moved to ``set-aside/``.

    Args:
        out: The folder. It is created if need be.
        release: As for :func:`monitor`.
        data_dir: As for :func:`monitor`.
        releases: As for :func:`monitor`. Figures that no stored release has are called your own.
        notebook: Your edited copy of the report's notebook. It runs in its own folder, and keeps
            any parameter that is not given here. What the page cannot show gets a warning.
        **design: ``alphas``, ``horizon``, ``baseline_end``, ``model`` and ``method``, likewise.
    """
    refuse_table(out, "the report's folder")
    refuse_table(notebook, "the notebook's path")
    if unknown := sorted(design.keys() - asdict(Design()).keys()):
        raise MonitorError(f"a report has no option {unknown[0]}")
    check_folder(Path(out))
    stated = _checked(release, data_dir, releases, design)
    source = REPORT_NOTEBOOK if notebook is None else Path(notebook).expanduser().absolute()
    run = run_apart(source, notebook is not None, stated)
    replace_report(Path(out), _files(run, source.parent))
    if (newest := max(run.result.stored)) > run.result.release:
        warnings.warn(
            f"This report is of release {run.result.release}, but release {newest} is stored.",
            stacklevel=2,
        )
    return run.result


def _checked(
    release: int | None,
    data_dir: str | Path | None,
    releases: Iterable[Release] | None,
    design: dict[str, Any],
) -> dict[str, Any]:
    """The options that were stated, as plain values. A bad one fails here, and so at once."""
    chosen = asdict(parse_design(**asdict(Design()) | design))
    chosen |= {"alphas": list(chosen["alphas"]), "horizon": chosen["horizon"] or "inf"}
    stated = {name: chosen[name] for name in design}
    stored = StoredReleases(data_dir)
    given = None if releases is None else by_year(releases)
    year = choose_year(stored if given is None else given, release)
    if release is not None or given:
        stated["release"] = None if release is None else year
    if data_dir is not None:
        stated["data_dir"] = str(data_dir)
    return stated | ({"releases": list(given.values())} if given else {})


def _files(run: Run, pictures: Path) -> dict[str, bytes]:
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
    page = render_page(run.notebook, title, imprint, notice_of(result), pictures)
    own = {
        "tables/tables.xlsx": spreadsheet.workbook(result, tables),
        "report.ipynb": nbformat.writes(run.notebook).encode(),
        "result.json": result.to_json().encode(),
        "report.html": page.encode(),
    }
    if taken := sorted(run.exhibits.keys() & {*own, MANIFEST}):
        raise MonitorError(f"a cell saves {taken[0]}, which the report needs; choose another name")
    return run.exhibits | own
