"""The book's notebooks, and the two files of each: an executed .ipynb and its .py twin.

The book is what its sidebar lists. Anything else in notebooks/ is a reader's own.
"""

import re
import sys
from pathlib import Path

import jupytext
import nbformat
import pictures
from jupytext.config import load_jupytext_config

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "notebooks"
NAMES = re.findall(r"(?m)^notebooks/(\S+)$", (ROOT / "docs/site/index.md").read_text("utf-8"))
# JupyterLab's own marks for each tag. Run All drops some of them, so only the tags count.
FOLDS = {
    "display": {"source_hidden": True},
    "folded": {"outputs_hidden": True, "source_hidden": True},
    "solution": {"outputs_hidden": True, "source_hidden": True},
}
OF_THE_VIEW = ("tags", "jupyter", "collapsed", "lines_to_next_cell", "trusted", "execution")
_PAIRING = load_jupytext_config(str(FOLDER / "a.py"))


def with_folds(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Each cell is folded as its tags say, and keeps its other metadata."""
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        folds = {mark: True for tag in tags for mark in FOLDS.get(tag, ())}
        others = {key: value for key, value in cell.metadata.items() if key not in OF_THE_VIEW}
        cell.metadata = others | {
            key: each for key, each in (("jupyter", folds), ("tags", tags)) if each
        }
    return nbformat.from_dict(notebook)


def twin_text(notebook: nbformat.NotebookNode) -> str:
    """Just what JupyterLab would save. It opens no other twin that is older than its .ipynb."""
    return jupytext.writes(notebook, "py:percent", config=_PAIRING)


def for_the_site(path: Path) -> nbformat.NotebookNode:
    """The chapter with its pictures inline. Exits if it lacks results: the site runs nothing."""
    chapter, cure = f"notebooks/{path.name}", f"run `make refresh ARGS={path.stem}`"
    try:
        notebook = nbformat.read(path, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError):
        sys.exit(f"{chapter} is missing, damaged or in a merge conflict; {cure}")
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    if not all(cell.execution_count for cell in code):
        sys.exit(f"{chapter} has cells that were cleared or never run; {cure}")
    if code and not any(cell.outputs for cell in code):
        sys.exit(f"{chapter} has no outputs; {cure}")
    if links := pictures.missing(notebook):
        sys.exit(f"{chapter} has no picture for {links[0]}; {cure}")
    pictures.put_inline(notebook)
    return notebook
