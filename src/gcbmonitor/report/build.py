"""Run the report notebook, and put its files in place together."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import nbformat

from ..arguments import as_path
from ..data.given import by_year
from ..data.release import Release
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..errors import MonitorError
from ..locations import REPORT_NOTEBOOK
from .folder import check_folder, replace_report
from .kernel import run_apart

if TYPE_CHECKING:
    from ..api import Result


def write_report(
    out: str | Path,
    release: int | None = None,
    *,
    data_dir: str | Path | None = None,
    releases: Iterable[Release] | None = None,
    notebook: str | Path | None = None,
    **design: Any,
) -> Result:
    """Write the yearly report into the folder `out`.

    The page is report.html, beside report.ipynb and result.json. The charts go to ``figures/``,
    and the tables to ``tables/``. An earlier report's files are replaced, and any that you have
    edited are moved to ``set-aside/``.

    Args:
        out: The folder. It is created if need be.
        release: As for :func:`monitor`.
        data_dir: As for :func:`monitor`.
        releases: As for :func:`monitor`. If no stored release has their figures, every file says
            that it is a what-if.
        notebook: Your edited copy of the report's notebook. It runs in its own folder.
        **design: ``alphas``, ``horizon``, ``baseline_end``, ``model`` and ``method``, as for
            :func:`monitor`.

    Returns:
        The :class:`Result` that the page shows.

    Raises:
        MonitorError: If an option is refused, a cell fails, or the folder cannot be written. An
            earlier report in the folder then stays as it was.

    Examples:
        >>> from gcbmonitor import write_report
        >>> write_report("report-2020", release=2020).release
        2020
    """
    out = as_path(out, "the report's folder")
    if unknown := sorted(design.keys() - asdict(Design()).keys()):
        raise MonitorError(f"a report has no option {unknown[0]}")
    check_folder(out)
    stated = _checked(release, data_dir, releases, design)
    source = REPORT_NOTEBOOK if notebook is None else as_path(notebook, "the notebook").absolute()
    # SciPy and nbconvert take seconds to import, for which the kernel need not wait.
    with ThreadPoolExecutor(1) as pool:
        loading = pool.submit(import_module, f"{__package__}.page")
        pool.submit(import_module, "gcbmonitor.api")
        run = run_apart(source, notebook is not None, stated)
    own = {
        "report.ipynb": nbformat.writes(run.notebook).encode(),
        "result.json": run.result.to_json().encode(),
        "report.html": loading.result().render_page(run.notebook, source.parent).encode(),
    }
    if taken := sorted(run.exhibits.keys() & own.keys()):
        raise MonitorError(f"a cell saves {taken[0]}, which the report needs; choose another name")
    replace_report(out, run.exhibits | own)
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
    if release is not None:
        stated["release"] = year
    if data_dir is not None:
        stated["data_dir"] = str(stored.folder)
    return stated | ({"releases": list(given.values())} if given else {})
