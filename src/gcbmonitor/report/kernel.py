"""Run a report's notebook in a kernel of its own, and take the result and the exhibits from it.

The monitor thus runs once, and the page and the JSON come from the very same object.
"""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import nbformat
from nbformat.v4 import new_code_cell

from ..data.store import data_folder
from ..errors import MonitorError
from .execute import execute, opening_of
from .folder import MANIFEST
from .forwarding import PRIVATE, PRIVATE_OUTPUT, make_forwardable
from .stated_options import forget_the_last_run, record, remove_cells, tagged

if TYPE_CHECKING:
    from ..api import Result

# Cells for what papermill cannot pass or check. The saved notebook has none of them.
_HANDOVER = "gcbmonitor-handover"
_HAND_IN = """import pathlib as _pathlib, pickle as _pickle
_parcel = _pathlib.Path({!r})
_default_folder, _given = _pickle.loads(_parcel.read_bytes())
if data_dir is None:
    data_dir = _default_folder
if _given:
    releases = _given
def _saved(folder=_pathlib.Path(output_dir)):
    return {{path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}}"""
_BEFORE_A_PRIVATE_CELL = "_before = _saved()"
_AFTER_A_PRIVATE_CELL = """if _saved() != _before:
    from gcbmonitor import MonitorError
    raise MonitorError({!r})"""
_SAVE_THE_WORKBOOK = "from gcbmonitor.report.spreadsheet import save_workbook; save_workbook(show)"
_HAND_BACK = "_parcel.write_bytes(_pickle.dumps((show.results, show.folder)));"


@dataclass(frozen=True)
class Run:
    """A finished run. `exhibits` are the files that it saved."""

    notebook: Any
    result: Result
    exhibits: dict[str, bytes]


def run_apart(source: Path, is_own: bool, stated: Mapping[str, Any]) -> Run:
    """A notebook of one's own runs in its folder, and the bundled one in an empty folder."""
    notebook = _read(source)
    forget_the_last_run(notebook, source.name, stated)
    data = data_folder(stated.get("data_dir")).absolute()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        parcel, saved, folder = scratch / "parcel", scratch / "exhibits", source.parent
        folder = folder if is_own else scratch
        saved.mkdir()
        handed_in = str(data) if data.is_dir() else None, stated.get("releases")
        parcel.write_bytes(pickle.dumps(handed_in))
        _add_handover(notebook, parcel)
        located = {"output_dir": str(saved)} | (
            {"data_dir": str(data)} if "data_dir" in stated else {}
        )
        plain = {name: value for name, value in stated.items() if name != "releases"}
        plain |= {"release": stated.get("release")} if "releases" in stated else {}
        notebook = execute(notebook, source.name, plain | located, folder)
        files = sorted(
            path for path in saved.rglob("*") if path.is_file() and path != saved / MANIFEST
        )
        exhibits = {path.relative_to(saved).as_posix(): path.read_bytes() for path in files}
        results, output_dir = pickle.loads(parcel.read_bytes())

    result = _only_result(results, source.name)
    as_run = {"output_dir": str(output_dir), "data_dir": str(result.stored.folder)}
    if overridden := [name for name, value in located.items() if as_run[name] != value] or (
        _options_not_kept(stated, result)
    ):
        raise MonitorError(
            f"a cell of {source.name} overrides the option {overridden[0]}; set it in the "
            "parameters cell alone"
        )
    remove_cells(notebook, _HANDOVER)
    record(notebook, stated)
    places = {scratch: "(temporary)", result.stored.folder: "(data)", source.parent: "."}
    make_forwardable(notebook, places, tell=is_own)
    return Run(notebook, result, exhibits)


def _read(source: Path) -> Any:
    try:
        notebook = nbformat.v4.upgrade(nbformat.read(source, as_version=4))
    except OSError as error:
        raise MonitorError(f"cannot read {source}: {error.strerror}") from None
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise MonitorError(f"{source.name} is not a notebook; give the .ipynb file") from None
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = []  # an old error would be taken for this run's
    return notebook


def _add_handover(notebook: Any, parcel: Path) -> None:
    """Add the cells that pass data in and out, and those that keep a private cell from saving."""

    def helper(source: str) -> Any:
        return new_code_cell(source, metadata={"tags": [_HANDOVER]})

    parameters, private = tagged(notebook, "parameters")[0], tagged(notebook, *PRIVATE)
    if parameters in private:
        raise MonitorError(
            "the parameters cell cannot be left out of the saved notebook, so it must not be "
            "tagged remove-cell; move what is private to a cell of its own"
        )
    hidden = [cell for cell in tagged(notebook, *PRIVATE, *PRIVATE_OUTPUT) if "outputs" in cell]
    start = notebook.cells.index(parameters) + 1  # papermill puts its own cell here
    cells = [*notebook.cells[:start], helper(_HAND_IN.format(str(parcel)))]
    for cell in notebook.cells[start:]:
        leak = (
            f"the cell that starts {opening_of(cell)} is tagged to be left out, but it saves a "
            "file, which would be published with the report; remove the tag, or save nothing there"
        )
        checks = _BEFORE_A_PRIVATE_CELL, _AFTER_A_PRIVATE_CELL.format(leak)
        cells += [helper(checks[0]), cell, helper(checks[1])] if cell in hidden else [cell]
    if cells[-1].source != "report.save_workbook()":  # or else it has every table already
        cells.append(helper(_SAVE_THE_WORKBOOK))
    notebook.cells = [*cells, helper(_HAND_BACK)]


def _only_result(results: list[Result], name: str) -> Result:
    if not results or any(each is not results[0] for each in results):
        raise MonitorError(
            f"{name} must make a Report(result, show) of just one result, since the page and its "
            "files can name only one source; write a second report for another result"
        )
    return results[0]


def _options_not_kept(stated: Mapping[str, Any], result: Result) -> list[str]:
    """Those that the result is not of, judged by the result itself."""
    design = result.design
    as_run = vars(design) | {"alphas": list(design.alphas), "horizon": design.horizon or "inf"}
    kept = {name: stated.get(name, value) == value for name, value in as_run.items()}
    kept["release"] = stated.get("release") in (None, result.release)
    given = {release.year: release for release in stated.get("releases", ())}
    if given:
        kept["releases"] = result.release == (stated.get("release") or max(given)) and all(
            year in given and used.fluxes.equals(given[year].fluxes)
            for year, used in result.releases.items()
        )
    return [name for name, is_kept in kept.items() if not is_kept]
