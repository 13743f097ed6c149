"""Run the report notebook, and put its files in place together."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import nbformat

from .. import __version__
from ..analysis._own_figures import NOTICE, own_releases
from ..analysis.monitoring import _by_year
from ..analysis.result import Result
from ..atomic import write_together
from ..data.release import Release
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..errors import MonitorError, refuse_table
from ..locations import REPORT_NOTEBOOK
from . import _slides, _workbook
from ._run import run_apart
from .page import _render

_CHARTS = ("report_monitor", "report_imbalance", "report_drivers", "report_examination")
# Not every report has them all, and an earlier report's copy must not pass for this one's.
_EXHIBITS = {
    *(f"figures/{name}.{kind}" for name in _CHARTS for kind in ("png", "pdf")),
    *(f"tables/{name}.csv" for name in _workbook.TABLES),
}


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
    out = Path(out)
    if out.exists() and not out.is_dir():
        raise MonitorError(f"{out} is a file; the report needs a folder")
    for folder in (out / "figures", out / "tables"):
        if folder.exists() and not folder.is_dir():
            raise MonitorError(f"{folder} is a file; the report needs a folder of that name")
    # Checked here, so that a bad option fails at once.
    chosen = asdict(parse_design(**asdict(Design()) | design))
    chosen |= {"alphas": list(chosen["alphas"]), "horizon": chosen["horizon"] or "inf"}
    given = None if releases is None else _by_year(releases)
    year = choose_year(StoredReleases(data_dir) if given is None else given, release)
    parameters = {"release": year, **chosen}
    if notebook is not None:
        stated = {*design, "release"} if release is not None or given else design
        parameters = {name: value for name, value in parameters.items() if name in stated}
    source = REPORT_NOTEBOOK if notebook is None else Path(notebook).expanduser().absolute()
    executed, result, exhibits = run_apart(
        source, notebook is not None, parameters, data_dir, given
    )
    _write(out, executed, source.parent, result, exhibits)
    return result


def _write(
    out: Path, notebook: Any, folder: Path, result: Result, exhibits: dict[str, bytes]
) -> None:
    title, notice = f"Global Carbon Budget {result.release}: monitoring report", ""
    if own_releases(result):
        title, notice = f"A what-if on release {result.release}, with your own figures", NOTICE
    # For the top of a printed page, which travels without its file.
    imprint = (
        f"Made on {date.today():%Y-%m-%d} with gcbmonitor {__version__}. {_slides.source(result)}"
    )
    tables = {Path(name).stem: each for name, each in exhibits.items() if name.endswith(".csv")}
    write_together(
        {
            **{out / name: content for name, content in exhibits.items()},
            out / "tables" / "tables.xlsx": _workbook.workbook(result, tables),
            out / "report.ipynb": nbformat.writes(notebook).encode(),
            out / "result.json": result.to_json().encode(),
            out / "report.html": _render(notebook, title, imprint, notice, folder).encode(),
        }
    )
    for name in _EXHIBITS - exhibits.keys():
        with suppress(OSError):
            (out / name).unlink()
