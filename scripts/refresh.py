"""Rebuild both files of a notebook from its .py file, and keep a backup of what that replaces.

If the .ipynb may hold an edit of its own, the refresh stops and asks for --keep.
"""

import hashlib
import re
import subprocess
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import book
import jupytext
import nbformat
import pictures
from jupytext.combine import combine_inputs_with_outputs
from nbformat import NotebookNode

from gcbmonitor import MonitorError
from gcbmonitor.atomic import write_together

REPLACED = Path("notebooks/replaced")
# A save in JupyterLab turns the markers in a Markdown cell into comments.
_CONFLICT = re.compile(rb"(?m)^(# )?(<{7}|>{7}) ")


@dataclass(frozen=True)
class Plan:
    twin: Path
    found: dict[Path, bytes]  # both files, as they were before the run
    notebook: NotebookNode  # to be run


def plan(twin: Path, keep: str | None = None) -> Plan:
    """Choose the cells to run. `keep` is "py" or "ipynb", to take that file without asking."""
    ipynb, found = twin.with_suffix(".ipynb"), _on_disk(twin)
    notebook, saved = _read(found[twin], "py:percent"), _read(found[ipynb], "ipynb")
    if notebook is None or "kernelspec" not in notebook.metadata or _CONFLICT.search(found[twin]):
        raise MonitorError(f"{twin} is damaged, lacks its header, or is in a merge conflict")
    if not keep and found[ipynb] and _text(saved) != _text(notebook) and not _is_untouched(ipynb):
        raise MonitorError(
            f"{ipynb} differs from {twin}, and may hold an edit of its own. Choose one with "
            f'make refresh ARGS="{twin.stem} --keep py", or with --keep ipynb. The other file is '
            f"then copied to {REPLACED}."
        )
    header = {"kernelspec": notebook.metadata.kernelspec}  # VS Code names a kernel of its own
    if keep == "ipynb":
        if saved is None:
            raise MonitorError(f"{ipynb} is missing, damaged or in a merge conflict")
        notebook = saved
    elif saved:  # for its pasted pictures and its cells' metadata
        notebook.metadata.jupytext = {"cell_metadata_filter": "tags,-all"}
        notebook = combine_inputs_with_outputs(notebook, saved)
    notebook.metadata = nbformat.from_dict(header)
    if _text(_read(book.twin_text(deepcopy(notebook)).encode(), "py:percent")) != _text(notebook):
        raise MonitorError(f"reword the line of {ipynb} that starts with %% or # %%")
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = []
    return Plan(twin, found, book.with_folds(notebook))


def write(plan: Plan, executed: NotebookNode) -> list[str]:
    """Write both files, and return what the author should know."""
    if _on_disk(plan.twin) != plan.found:
        raise MonitorError("it was saved meanwhile, and is left as it is; refresh it again")
    new = {  # the twin comes last, as in jupytext's own saves
        plan.twin.with_suffix(".ipynb"): f"{nbformat.writes(executed)}\n".encode(),
        plan.twin: book.twin_text(executed).encode(),
    }
    backups = {
        REPLACED / f"{path.stem}-{hashlib.sha256(old).hexdigest()[:8]}{path.suffix}": old
        for path, old in plan.found.items()
        if old not in (b"", new[path])
    }
    # A backup that exists may have been edited since.
    write_together({path: old for path, old in backups.items() if not path.exists()} | new)
    return [
        *(f"The former file is kept as {path}" for path in backups),
        *(
            f"There is no picture for {link}; paste it again."
            for link in pictures.missing(executed)
        ),
    ]


def _on_disk(twin: Path) -> dict[Path, bytes]:
    paths = twin, twin.with_suffix(".ipynb")
    return {path: path.read_bytes() if path.exists() else b"" for path in paths}


def _read(content: bytes, form: str) -> NotebookNode | None:
    try:
        return jupytext.reads(content.decode("utf-8-sig"), form)
    except Exception:  # jupytext has no one error for a damaged file
        return None


def _text(notebook: NotebookNode | None) -> Any:
    """Return what a .py file holds of each cell: its kind, its tags and its lines."""
    return notebook and [
        (c.cell_type, {*c.metadata.get("tags", [])}, re.sub(r"(?m)[ \t]+$", "", c.source).strip())
        for c in notebook.cells
    ]


def _is_untouched(ipynb: Path) -> bool:
    """Say whether the .ipynb is as it was last committed, and agreed with its .py file then."""
    commands = [
        ["git", "show", f"HEAD:./{p.as_posix()}"] for p in (ipynb.with_suffix(".py"), ipynb)
    ]
    try:
        twin, saved = (subprocess.run(each, capture_output=True).stdout for each in commands)
    except OSError:  # there is no git
        return False
    was_in_step = _text(_read(twin, "py:percent")) == _text(_read(saved, "ipynb"))
    return saved == ipynb.read_bytes() and was_in_step
