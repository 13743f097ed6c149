"""Rewrite both files of a pair from one of them. Say which, and keep what git does not hold."""

import difflib
import hashlib
import re
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import book
import cell_metadata
import jupytext
import nbformat
import pictures
from nbformat import NotebookNode
from pair import Lines, Pair, lines_of, start_of
from pair_history import History

from gcbmonitor import MonitorError
from gcbmonitor.atomic import write_together

REPLACED = Path("notebooks/replaced")
# A save in JupyterLab turns the markers in a Markdown cell into comments.
_MARKER = re.compile(r"(# )?(<{7}|\|{7}|>{7})( .*)?|={7}")
_OF_THE_EDITOR = ("kernelspec", "language_info", "jupytext")
_LONGEST_DIFF = 12  # lines


@dataclass(frozen=True)
class Plan:
    twin: Path
    found: Pair
    history: History
    taken: Path
    notebook: NotebookNode  # to be run
    losses: list[str]  # what the .ipynb alone held, and will not hold


def plan(twin: Path, keep: str | None = None) -> Plan:
    """`keep` is "py" or "ipynb", to go on with that file whichever was edited."""
    found, history, ipynb = Pair.on_disk(twin), History(twin), twin.with_suffix(".ipynb")
    if found.notebook and keep != "py" and not found.is_in_step:
        _refuse_what_a_twin_would_lose(found.notebook, ipynb)
    notebook = _notebook_in(found.twin, twin)
    taken = twin.with_suffix(f".{keep}") if keep else _edited(twin, found, history)
    if taken == ipynb:
        if not found.notebook:
            raise MonitorError(f"{ipynb} is missing, damaged or in a merge conflict")
        # The header stays the twin's, since VS Code names a kernel of its own.
        notebook.cells = found.notebook.cells
        notebook = _notebook_in(book.twin_text(deepcopy(notebook)).encode(), ipynb)
    losses = [loss for side in found.sides for loss in cell_metadata.carry(side, notebook)]
    pictures.attach(notebook, (side for pair in (found, *history.committed) for side in pair.sides))
    losses += [loss for side in found.sides for loss in pictures.dropped(side, notebook)]
    return Plan(twin, found, history, taken, book.with_folds(notebook), losses)


def _edited(twin: Path, found: Pair, history: History) -> Path:
    ipynb = twin.with_suffix(".ipynb")
    if found.is_in_step or not found.notebook:  # as after a merge, which is settled in the twin
        return twin
    # JupyterLab writes both files and leaves its mark, so a later twin was typed over that save.
    was_saved = "jupytext" in found.notebook.metadata and found not in history.committed
    if was_saved and twin.stat().st_mtime > ipynb.stat().st_mtime:
        return twin
    texts = {ipynb: lines_of(found.notebook.cells), twin: found.twin_lines}
    unchanged = history.unchanged(texts)
    if unchanged == twin:
        return ipynb
    if unchanged and not was_saved:  # or else the .ipynb may have undone that save
        return twin
    again = f'make refresh ARGS="{twin.stem} --keep'
    lines = [
        f"cannot tell which file to go on with. From {ipynb} (-) to {twin} (+):",
        *_diff(texts[ipynb], texts[twin]),
        f'Put what you want in the twin, then:  {again} py"',
        f'Or go on with the .ipynb:  {again} ipynb"',
        f"What git does not hold is first copied to {REPLACED}.",
    ]
    raise MonitorError("\n  ".join(lines))


def write(plan: Plan, executed: NotebookNode) -> list[str]:
    """Returns what the author should know."""
    twin, ipynb, found = plan.twin, plan.twin.with_suffix(".ipynb"), plan.found
    new = Pair(book.twin_text(executed).encode(), f"{nbformat.writes(executed)}\n".encode())
    notes, committed = [], plan.history.committed
    if not found.is_in_step:
        other = ipynb if plan.taken == twin else twin
        texts = [lines_of(s.cells) for s in found.sides] if other == ipynb else [found.twin_lines]
        notes.append(f"Took {plan.taken}" + (f", which changes {other}:" if texts else "."))
        notes += [line for text in dict.fromkeys(texts) for line in _diff(text, new.twin_lines)]
    notes += [f"Dropped {loss}." for loss in dict.fromkeys(plan.losses)]
    if found.twin not in (new.twin, *(pair.twin for pair in committed)):
        notes.append(f"The former {twin} is kept in {_copy(twin, found.twin)}")
    is_held = found.ipynb in (b"", *(pair.ipynb for pair in committed))
    if not is_held and _without_outputs(found) != _without_outputs(new):
        notes.append(f"The former {ipynb} is kept in {_copy(ipynb, found.ipynb)}")
    for link in pictures.missing(executed):
        notes.append(f"There is no picture for {link}; paste it again, or delete the link.")
    now = Pair.on_disk(twin)
    if (now.twin, _without_outputs(now)) != (found.twin, _without_outputs(found)):
        raise MonitorError("it was saved meanwhile, and is left as it is; refresh it again")
    # The twin comes after the .ipynb, as in jupytext's own saves.
    write_together({ipynb: new.ipynb, twin: new.twin} | plan.history.note(new))
    return notes


def _notebook_in(twin: bytes, path: Path) -> NotebookNode:
    lines = enumerate(twin.decode(errors="replace").split("\n"), start=1)
    if marked := [f"{path}:{n}: {line}" for n, line in lines if _MARKER.fullmatch(line.rstrip())]:
        raise MonitorError("\n  ".join([f"settle the merge conflict in {path} first:", *marked]))
    try:
        notebook = jupytext.reads(twin.decode("utf-8-sig"), "py:percent")
    except Exception as error:  # from the encoding, the header's YAML or a cell's options
        raise MonitorError(f"cannot read {path}: {error}") from None
    if "kernelspec" not in notebook.metadata:
        raise MonitorError(f"{path} must start with the header that the other twins have")
    if titles := [cell.metadata.title for cell in notebook.cells if "title" in cell.metadata]:
        raise MonitorError(f"{path} would lose the text of its line '# %% {titles[0]}'; reword it")
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    return notebook


def _refuse_what_a_twin_would_lose(notebook: NotebookNode, ipynb: Path) -> None:
    for number, cell in enumerate(notebook.cells, start=1):
        alone = nbformat.v4.new_notebook(metadata=deepcopy(notebook.metadata))
        alone.cells = [deepcopy(cell)]
        if Pair(book.twin_text(alone).encode(), b"").twin_lines != lines_of([cell]):
            raise MonitorError(
                f"cell {number} of {ipynb}, which starts {start_of(cell)}, would not survive in "
                "the twin; reword any line that starts with %% or # %%, in each file that has it"
            )


def _without_outputs(pair: Pair) -> Any:
    """All that an author can have put into the .ipynb."""
    if not pair.notebook:
        return pair.ipynb
    own = {key: each for key, each in pair.notebook.metadata.items() if key not in _OF_THE_EDITOR}
    cells = book.with_folds(deepcopy(pair.notebook)).cells
    return own, [{key: each for key, each in cell.items() if key != "id"} for cell in cells]


def _diff(old: Lines, new: Lines) -> list[str]:
    changes = [line for line in difflib.unified_diff(old, new, n=0) if line[0] in "+-"][2:]
    left_out = [f"and {len(changes) - _LONGEST_DIFF} more lines"] if changes[_LONGEST_DIFF:] else []
    return [f"  {line}" for line in changes[:_LONGEST_DIFF] + left_out]


def _copy(path: Path, content: bytes) -> Path:
    """Named by its content, and never over another file: an author may have edited that."""
    mark = hashlib.sha256(content).hexdigest()[:8]
    place = REPLACED / f"{path.stem}-{mark}{path.suffix}"
    while place.exists() and place.read_bytes() != content:
        place = place.with_stem(f"{place.stem}-again")
    write_together({place: content})
    return place
