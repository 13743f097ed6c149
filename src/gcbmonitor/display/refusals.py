"""Keep a notebook from showing results while one of its parameters is misspelt or refused."""

import re
from functools import cache
from typing import Any

from IPython import get_ipython

from ..errors import MonitorError

_ASSIGNED = re.compile(r"^(\w+) *=(?!=)", re.MULTILINE)
_STOP = """from gcbmonitor import MonitorError
raise MonitorError("the parameters were refused. Mend them, and run the notebook from the top")
"""


def assigned_names(source: str) -> list[str]:
    """Return the names that a cell assigns to at the start of a line."""
    return _ASSIGNED.findall(source)


class _Guard:
    """Stops the later cells, since Run All in JupyterLab often goes on after a quick error."""

    def __init__(self, shell: Any) -> None:
        self.earlier_cells = [each.strip() for each in shell.user_ns["In"][:-1]]
        self.is_checking = self.is_refused = False
        shell.events.register("post_run_cell", self._note_the_outcome)
        shell.input_transformers_post.append(self._stop_a_later_cell)

    def _note_the_outcome(self, outcome: Any) -> None:
        if self.is_checking:
            self.is_checking, self.is_refused = False, not outcome.success
        elif isinstance(error := outcome.error_in_exec, MonitorError):
            self.is_refused |= str(error).startswith("parameter ")

    def _stop_a_later_cell(self, lines: list[str]) -> list[str]:
        source, parameters = "".join(lines), assigned_names("\n".join(self.earlier_cells))
        sets_one = bool({*assigned_names(source)} & {*parameters})
        can_mend = sets_one or "start(" in source or source.strip() in self.earlier_cells
        return _STOP.splitlines(keepends=True) if self.is_refused and not can_mend else lines


_guard_of = cache(_Guard)


def watch_this_cell() -> None:
    """Mark the running cell as the one that checks the parameters. If it fails, later cells stop.

    This also refuses a misspelt parameter, which papermill lets pass.
    """
    if (shell := get_ipython()) is None:
        return
    _guard_of(shell).is_checking = True
    history: list[str] = ["", "", *shell.user_ns["In"]]
    *earlier, previous, _ = history
    known = dict.fromkeys(assigned_names("\n".join(earlier)))
    for name in assigned_names(previous) if previous.startswith("# Parameters\n") else ():
        if known and name not in known:
            raise MonitorError(f"unknown parameter {name}; there are {', '.join(known)}")
