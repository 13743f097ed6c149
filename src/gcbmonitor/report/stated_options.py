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
    recorded = "\n".join(cell.source for cell in tagged(notebook, _INJECTED, _WITHHELD))
    earlier = dict.fromkeys(assigned_names(recorded))
    if lost := [each for each in earlier if each not in (*stated, "output_dir")]:
        raise MonitorError(
            f"the run that made {name} stated {listed(lost)}, and this run does not. State the "
            "same again. Or, for the defaults, delete the notebook's cell that starts "
            "'# Parameters' and any that starts '# Each run'"
        )
    remove_cells(notebook, _INJECTED, _WITHHELD)


def record(notebook: Any, stated: Mapping[str, Any]) -> None:
    """Rewrite the injected cell, with three dots for what cannot or must not be saved.

    Plain papermill replaces only its own cell. So a cell before it sets each option to three dots,
    which the report refuses unless the next run states that option again.
    """
    remove_cells(notebook, _INJECTED)
    values = [f"{name} = {'...' if name in _NOT_SAVED else repr(v)}" for name, v in stated.items()]
    sources = {
        _WITHHELD: ["# Each run must state these again.", *(f"{name} = ..." for name in stated)],
        _INJECTED: ["# Parameters", *values],
    }
    place = notebook.cells.index(tagged(notebook, "parameters")[0]) + 1
    notebook.cells[place:place] = [
        new_code_cell("\n".join(lines), id=tag, metadata={"tags": [tag]})
        for tag, lines in sources.items()
        if stated
    ]
