"""Rewrite both files of a pair from the one that was edited, and lose no text by it."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import book
import jupytext
import nbformat
import pictures
from last_edit import Edited, last_edited
from nbformat import NotebookNode
from pair import Pair, as_twin
from pair_history import History, note

from gcbmonitor import MonitorError
from gcbmonitor.atomic import write_together

REPLACED = Path("notebooks/replaced")
# A save in JupyterLab turns the markers in a Markdown cell into comments.
_MARKER = re.compile(r"(# )?(<{7}|\|{7}|>{7})( .*)?|={7}")


@dataclass(frozen=True)
class Plan:
    twin: Path
    found: Pair
    head: Pair | None
    edited: Edited
    notebook: NotebookNode  # to be run


def plan(twin: Path, keep: str | None = None) -> Plan:
    """`keep` is "py" or "ipynb", to go on with that file whichever was edited."""
    found, ipynb = Pair.on_disk(twin), twin.with_suffix(".ipynb")
    notebook, history = _notebook_in(found.twin, twin), History(twin, found)
    chosen = {"py": Edited.TWIN, "ipynb": Edited.IPYNB}
    edited = chosen[keep] if keep else last_edited(twin, found, history)
    if edited is Edited.BOTH:
        raise MonitorError(_how_to_choose(twin, found))
    if edited is Edited.IPYNB:
        if not found.notebook:
            raise MonitorError(f"{ipynb} is missing, damaged or in a merge conflict")
        text = as_twin(found.notebook, found.twin)
        if markers := [line for line in text.splitlines() if _MARKER.fullmatch(line)]:
            raise MonitorError(f"a cell of {ipynb} has the conflict marker {markers[0]}")
        notebook = _notebook_in(text.encode(), ipynb)
    earlier = (side for pair in (found, *history.everything) for side in pair.sides)
    pictures.attach(notebook, earlier)
    return Plan(twin, found, history.head, edited, notebook)


def write(plan: Plan, executed: NotebookNode) -> list[str]:
    """Returns what the author should know."""
    twin, ipynb, found = plan.twin, plan.twin.with_suffix(".ipynb"), plan.found
    new = Pair(book.twin_text(executed).encode(), f"{nbformat.writes(executed)}\n".encode())
    notes = [f"Went on with the edit in {ipynb}."] if plan.edited is Edited.IPYNB else []
    if plan.edited is Edited.TWIN_PROBABLY:
        notes.append(f"Went on with {twin}, the later file. It lacks a change in {ipynb}.")
        notes.append(f"To compare them:  {_comparison(twin, found)}")
    safe = [new, plan.head] if plan.head else [new]
    if _twin_has_more(found, safe):
        notes.append(f"The former text of {twin} is kept in {_copy(twin, found.twin)}")
    if _ipynb_has_more(found, safe):
        notes.append(f"The former text of {ipynb} is kept in {_copy(ipynb, found.ipynb)}")
    for link in pictures.missing(executed):
        notes.append(f"There is no picture for {link}; paste it again, or delete the link.")
    # The twin comes after the .ipynb, as in jupytext's own saves.
    files = {ipynb: new.ipynb, twin: new.twin} | note(twin, new)
    if not _is_the_same_but_for_outputs(found, Pair.on_disk(twin)):
        raise MonitorError("it was saved meanwhile, and is left as it is; refresh it again")
    write_together(files)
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
    return book.with_folds(notebook)


def _how_to_choose(twin: Path, found: Pair) -> str:
    ipynb, again = twin.with_suffix(".ipynb"), f'make refresh ARGS="{twin.stem} --keep'
    lines = [
        f"{twin} and {ipynb} each have changes that the other lacks.",
        f"To compare them:  {_comparison(twin, found)}",
        f'Put what you want in the twin, then:  {again} py"',
    ]
    if found.notebook:
        lines.append(f'Or go on with the .ipynb:  {again} ipynb"')
    return "\n  ".join([*lines, f"Text that this replaces is first copied to {REPLACED}."])


def _comparison(twin: Path, found: Pair) -> str:
    as_text = twin.with_name(f"{twin.stem}-ipynb.py")
    copies = (_copy(as_text, as_twin(side, found.twin).encode()) for side in found.sides)
    return "; ".join(f"diff {twin} {copy}" for copy in dict.fromkeys(copies))


def _copy(path: Path, content: bytes) -> Path:
    """Named by its content, and never over another file: an author may have edited that."""
    mark = hashlib.sha256(content).hexdigest()[:8]
    place = REPLACED / f"{path.stem}-{mark}{path.suffix}"
    while place.exists() and place.read_bytes() != content:
        place = place.with_stem(f"{place.stem}-again")
    write_together({place: content})
    return place


def _twin_has_more(found: Pair, safe: list[Pair]) -> bool:
    """By its raw lines, since jupytext drops such things as a cell's title."""
    held = {line.strip() for pair in safe for line in pair.twin.splitlines()}
    return any(line.strip() not in held for line in found.twin.splitlines())


def _ipynb_has_more(found: Pair, safe: list[Pair]) -> bool:
    if not found.notebook:
        return bool(found.ipynb)
    lines = {line for pair in safe for line in pair.ipynb_lines or ()}
    held = pictures.held_by(side for pair in safe for side in pair.sides)
    return not (set(found.ipynb_lines) <= lines and pictures.held_by(found.sides) <= held)


def _is_the_same_but_for_outputs(before: Pair, after: Pair) -> bool:
    if not (before.notebook and after.notebook):
        return before == after
    has_same_text = (before.twin, before.ipynb_lines) == (after.twin, after.ipynb_lines)
    return has_same_text and pictures.held_by(before.sides) == pictures.held_by(after.sides)
