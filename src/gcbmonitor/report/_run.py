"""Run a report's notebook in a kernel of its own, and take the result and the exhibits from it.

The monitor thus runs once, and the page and the JSON come from the very same object.
"""

import pickle
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell

from ..analysis.result import Result
from ..data.release import Release
from ..errors import MonitorError
from ..locations import _data_at_hand
from .execute import execute

# Two cells for what papermill cannot pass. The saved notebook has neither.
_HAND_IN = """import pathlib as _pathlib, pickle as _pickle
_parcel = _pathlib.Path({!r})
_data_at_hand, _given = _pickle.loads(_parcel.read_bytes())
data_dir = data_dir or _data_at_hand
if _given:
    releases = _given"""
_HAND_BACK = "_parcel.write_bytes(_pickle.dumps([result, *show._results]));"
_NOT_SAVED = "releases = ...  # they were given in Python: put them here to run this again\n"


def run_apart(
    source: Path,
    is_own: bool,
    parameters: dict[str, Any],
    data_dir: str | Path | None,
    given: Mapping[int, Release] | None,
) -> tuple[Any, Result, dict[str, bytes]]:
    """A notebook of one's own runs in its folder, and the bundled one in an empty folder."""
    notebook = _read(source)
    place = _place_of_parameters(notebook, source.name, ["releases"] if given else [])
    if not given and _NOT_SAVED.strip() in notebook.cells[place].source:
        raise MonitorError(
            f"{source.name} was made from releases that it does not hold; pass them to "
            "write_report again, or put them in place of the dots in its line `releases = ...`"
        )
    data = Path(_data_at_hand() if data_dir is None else data_dir).expanduser().absolute()
    with tempfile.TemporaryDirectory() as scratch:
        copy, parcel, saved = (Path(scratch, name) for name in (source.name, "parcel", "exhibits"))
        handed_in = str(data) if data.is_dir() else None, given and list(given.values())
        parcel.write_bytes(pickle.dumps(handed_in))
        notebook.cells.insert(place + 1, new_code_cell(_HAND_IN.format(str(parcel))))
        notebook.cells.append(new_code_cell(_HAND_BACK))
        nbformat.write(notebook, copy)
        located = {"output_dir": str(saved)} | ({"data_dir": str(data)} if data_dir else {})
        notebook = execute(copy, parameters | located, source.parent if is_own else Path(scratch))
        exhibits = {f"{p.parent.name}/{p.name}": p.read_bytes() for p in sorted(saved.glob("*/*"))}
        result, *shown = pickle.loads(parcel.read_bytes())
    if not isinstance(result, Result) or any(each is not result for each in shown):
        raise MonitorError(
            f"each Report in {source.name} must be of the monitor's `result`, since the page and "
            "its files can name only one source; write a second report for another result"
        )
    del notebook.cells[-1], notebook.cells[place + 2]

    # The saved notebook names the data folder as the caller did, and not by this machine's path.
    as_given = parameters | (
        {"data_dir": data_dir and str(data_dir)} if data_dir or not is_own else {}
    )
    lines = "".join(f"{name} = {value!r}\n" for name, value in as_given.items())
    notebook.cells[place + 1].source = f"# Parameters\n{lines}{_NOT_SAVED if given else ''}"
    if not is_own:  # a library may chatter on its first use
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            cell.outputs = [each for each in cell.outputs if each.get("name") != "stderr"]
    return notebook, result, exhibits


def _read(source: Path) -> Any:
    try:
        return nbformat.read(source, as_version=4)
    except OSError as error:
        raise MonitorError(f"cannot read {source}: {error.strerror}") from None
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise MonitorError(f"{source.name} is not a notebook; give the .ipynb file") from None


def _place_of_parameters(notebook: Any, name: str, also_needed: list[str]) -> int:
    """A saved report's injected values join that cell, since papermill would drop them."""

    def tagged(tag: str) -> list[Any]:
        return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]

    own = next(iter(tagged("parameters")), new_code_cell())
    for needed in ("data_dir", "output_dir", *also_needed):
        if not re.search(rf"^{needed} =", own.source, re.MULTILINE):
            raise MonitorError(
                f"{name} has no parameter {needed}; put your cells into a new copy of "
                "yearly_report.ipynb, or of a new report's report.ipynb"
            )
    for injected in tagged("injected-parameters"):
        own.source += "\n" + injected.source.removeprefix("# Parameters").rstrip()
        notebook.cells.remove(injected)
    return int(notebook.cells.index(own))
