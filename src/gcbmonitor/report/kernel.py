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
from .execute import execute
from .forwarding import make_forwardable
from .inheritance import gather_parameters, record, tagged

if TYPE_CHECKING:
    from ..api import Result

# Two cells for what papermill cannot pass. The saved notebook has neither.
_HANDOVER = "gcbmonitor-handover"
_HAND_IN = """import pathlib as _pathlib, pickle as _pickle
_parcel = _pathlib.Path({!r})
_default_folder, _given = _pickle.loads(_parcel.read_bytes())
if not data_dir or data_dir == "data" and not _pathlib.Path("data").is_dir():
    data_dir = _default_folder
if _given:
    releases = _given"""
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
    cell = gather_parameters(notebook, source.name, stated)
    data = data_folder(stated.get("data_dir")).absolute()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        parcel, saved, folder = scratch / "parcel", scratch / "exhibits", source.parent
        folder = folder if is_own else scratch
        saved.mkdir()
        handed_in = str(data) if data.is_dir() else None, stated.get("releases")
        parcel.write_bytes(pickle.dumps(handed_in))
        _add_handover(notebook, cell, parcel)
        located = {"output_dir": str(saved)} | (
            {"data_dir": str(data)} if "data_dir" in stated else {}
        )
        plain = {name: value for name, value in stated.items() if name != "releases"}
        notebook = execute(notebook, source.name, plain | located, folder)
        files = sorted(path for path in saved.rglob("*") if path.is_file())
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
    temporary_cells = tagged(notebook, _HANDOVER) + tagged(notebook, "injected-parameters")
    notebook.cells = [each for each in notebook.cells if each not in temporary_cells]
    record(tagged(notebook, "parameters")[0], stated)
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


def _add_handover(notebook: Any, parameters_cell: Any, parcel: Path) -> None:
    """papermill puts its own cell directly after the parameters, and so before the first."""
    hand_in, hand_back = (
        new_code_cell(source, metadata={"tags": [_HANDOVER]})
        for source in (_HAND_IN.format(str(parcel)), _HAND_BACK)
    )
    notebook.cells.insert(notebook.cells.index(parameters_cell) + 1, hand_in)
    notebook.cells.append(hand_back)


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
