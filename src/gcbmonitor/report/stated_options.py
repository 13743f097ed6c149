"""Record a run's options in its notebook, in the cell that papermill injects and replaces."""

from collections.abc import Mapping
from typing import Any

from nbformat.v4 import new_code_cell

from ..display.refusals import assigned_names
from ..errors import MonitorError
from ..phrases import listed

_INJECTED, _WITHHELD = "injected-parameters", "withheld-parameters"
_NOT_SAVED = "data_dir", "releases"


def tagged(notebook: Any, *tags: str) -> list[Any]:
    """Return the cells that have any of these tags."""
    return [cell for cell in notebook.cells if {*tags} & {*cell.metadata.get("tags", [])}]


def remove_cells(notebook: Any, *tags: str) -> None:
    unwanted = tagged(notebook, *tags)
    notebook.cells = [cell for cell in notebook.cells if cell not in unwanted]


def forget_the_last_run(notebook: Any, name: str, stated: Mapping[str, Any]) -> None:
    """Remove an earlier run's options, or stop if this run would silently do without one."""
    own = [n for cell in tagged(notebook, "parameters")[:1] for n in assigned_names(cell.source)]
    if lacking := [each for each in ("data_dir", "output_dir", *stated) if each not in own]:
        raise MonitorError(
            f"{name} has no parameter {lacking[0]}; put your cells into a new copy of "
            "yearly_report.ipynb, or of a new report's report.ipynb"
        )
    earlier = assigned_names("\n".join(cell.source for cell in tagged(notebook, _INJECTED)))
    if lost := [each for each in earlier if each not in (*stated, "output_dir")]:
        raise MonitorError(
            f"the run that made {name} stated {listed(lost)}, and this run does not. State the "
            "same again or, for the defaults, delete the notebook's cell that starts '# Parameters'"
        )
    remove_cells(notebook, _INJECTED, _WITHHELD)


def record(notebook: Any, stated: Mapping[str, Any]) -> None:
    """Rewrite the injected cell, with three dots for what cannot or must not be saved."""
    remove_cells(notebook, _INJECTED)
    lines = {n: f"{n} = {'...' if n in _NOT_SAVED else repr(v)}" for n, v in stated.items()}
    # Plain papermill replaces only its own cell, so a second one keeps the dots in force.
    withheld = [line for name, line in lines.items() if name in _NOT_SAVED]
    cells = [
        new_code_cell("\n".join([heading, *content]), id=tag, metadata={"tags": [tag]})
        for tag, heading, content in (
            (_WITHHELD, "# Not saved with this notebook, so each run must state it.", withheld),
            (_INJECTED, "# Parameters", [*lines.values()]),
        )
        if content
    ]
    place = notebook.cells.index(tagged(notebook, "parameters")[0]) + 1
    notebook.cells[place:place] = cells
