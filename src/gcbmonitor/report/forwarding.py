"""Take out of an executed notebook what must not travel with the page or the saved copy."""

import re
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from .execute import opening_of

# The key under which an output's metadata hold the page's title, source and notice.
ABOUT = "gcbmonitor"
# Jupyter Book's tags, in both of their spellings.
PRIVATE, PRIVATE_OUTPUT = {"remove-cell", "remove_cell"}, {"remove-output", "remove_output"}
_LEFT_OUT = "# A cell that was tagged remove-cell ran here."
_BINARY = re.compile(r"image/(?!svg)|application/pdf")


def make_forwardable(notebook: Any, places: Mapping[Path, str], tell: bool) -> None:
    """`places` are this run's folders, with what to call each.

    What went to standard error, such as a library's warning, goes to the terminal if `tell` is set.
    """
    notebook.cells = [c for c in notebook.cells if c.cell_type == "code" or not _has(c, PRIVATE)]
    without_paths = _path_remover(places)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        said = "".join(each.text for each in cell.outputs if each.get("name") == "stderr").strip()
        if said and tell:
            warnings.warn(f"The cell that starts {opening_of(cell)} said: {said}", stacklevel=2)
        if _has(cell, PRIVATE):
            cell.source = _LEFT_OUT
        if _has(cell, {"parameters"}):
            cell.source = without_paths(cell.source)
        is_shown = not _has(cell, PRIVATE | PRIVATE_OUTPUT)
        cell.outputs = [
            each
            for each in cell.outputs
            if (is_shown or ABOUT in each.get("metadata", {})) and each.get("name") != "stderr"
        ]
        for output in cell.outputs:
            if output.output_type == "error":  # a cell may be tagged as one that raises
                output.traceback = [f"{output.ename}: {output.evalue}"]
            _in_every_text(output, without_paths)


def _has(cell: Any, tags: set[str]) -> bool:
    return not tags.isdisjoint(cell.metadata.get("tags", []))


def _path_remover(places: Mapping[Path, str]) -> Callable[[str], str]:
    folders = {
        Path(tempfile.gettempdir()): "(temporary)",
        Path.home(): "~",
        Path.cwd(): ".",
        **dict.fromkeys(map(Path, (sys.base_prefix, sys.prefix)), "(python)"),
        Path(__file__).parents[3]: "(gcbmonitor)",
        **places,
    }
    names = {
        str(spelling): name
        for folder, name in folders.items()
        for spelling in (folder, folder.resolve(), str(folder).replace(str(Path.home()), "~", 1))
        if Path(spelling).name not in ("", "~")
    }
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![\w.-])({longest_first})(?![\w-])")
    return lambda text: pattern.sub(lambda found: names[found[1]], text)


def _in_every_text(node: Any, change: Callable[[str], str]) -> None:
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        if isinstance(value, dict | list):
            _in_every_text(value, change)
        elif isinstance(value, str) and not _BINARY.match(str(key)):
            node[key] = change(value)
