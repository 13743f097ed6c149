"""What an author typed into the two files of a notebook, apart from outputs and layout."""

import json
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import book
import jupytext
import nbformat
from nbformat import NotebookNode

Lines = tuple[str, ...]
_CONFLICT = re.compile(
    rb"(?ms)^<{7} [^\n]*\n(?P<ours>.*?)(^\|{7}.*?)?^={7}\r?\n(?P<theirs>.*?)^>{7} [^\n]*\n"
)


@dataclass(frozen=True)
class Pair:
    """The two files at one moment. A missing one is empty."""

    twin: bytes
    ipynb: bytes

    @classmethod
    def on_disk(cls, twin: Path) -> "Pair":
        paths = (twin, twin.with_suffix(".ipynb"))
        return cls(*(path.read_bytes() if path.exists() else b"" for path in paths))

    @property
    def notebook(self) -> NotebookNode | None:
        return _parsed(self.ipynb)

    @property
    def sides(self) -> list[NotebookNode]:
        """The .ipynb, or each side of its merge conflict, as far as they can be read."""
        if self.notebook:
            return [self.notebook]
        texts = (_CONFLICT.sub(side, self.ipynb) for side in (rb"\g<ours>", rb"\g<theirs>"))
        return [side for side in map(_parsed, texts) if side]

    @property
    def twin_lines(self) -> Lines:
        return _twin_lines(self.twin)

    @property
    def ipynb_lines(self) -> Lines | None:
        return _ipynb_lines(self.ipynb)

    @property
    def is_in_step(self) -> bool:
        return self.twin_lines == self.ipynb_lines

    def has_the_text_of(self, other: "Pair") -> bool:
        return self.twin_lines == other.twin_lines and self.ipynb_lines == other.ipynb_lines


def as_twin(notebook: NotebookNode, twin: bytes = b"") -> str:
    """The notebook's cells under that twin's header, since VS Code names a kernel of its own."""
    kernel = _read_twin(twin).metadata.get("kernelspec") if twin else None
    bare = nbformat.v4.new_notebook(metadata={"kernelspec": kernel} if kernel else {})
    for cell in notebook.cells:
        new_cell = getattr(nbformat.v4, f"new_{cell.cell_type}_cell")
        tags = (
            {"tags": list(dict.fromkeys(cell.metadata.tags))} if cell.metadata.get("tags") else {}
        )
        bare.cells.append(new_cell(cell.source, metadata=tags))
    return book.twin_text(bare)


def lines_of(notebook: NotebookNode) -> Lines:
    """After a trip through the text, which drops such things as a cell's last blank line."""
    return _twin_lines(as_twin(notebook).encode())


def _read_twin(twin: bytes) -> NotebookNode:
    return jupytext.reads(twin.decode("utf-8-sig", "replace"), "py:percent")


@lru_cache(256)
def _twin_lines(twin: bytes) -> Lines:
    try:
        cells = _read_twin(twin).cells
    except Exception:  # an old commit may hold anything, and jupytext has no one error for it
        return tuple(twin.decode(errors="replace").splitlines())
    lines = []
    for cell in cells:
        lines.append(f"# %% {cell.cell_type} {sorted(cell.metadata.get('tags', []))}")
        lines += cell.source.strip("\n").splitlines()
    return tuple(lines)


@lru_cache(256)
def _ipynb_lines(ipynb: bytes) -> Lines | None:
    notebook = _parsed(ipynb)
    return lines_of(notebook) if notebook else None


@lru_cache(64)
def _parsed(ipynb: bytes) -> NotebookNode | None:
    """More lenient than nbformat, since a merge can repeat an id or tangle the outputs."""
    try:
        content = json.loads(ipynb)
        cells = [
            {
                "cell_type": cell["cell_type"],
                "source": "".join(cell["source"]),
                "metadata": cell["metadata"],
                "attachments": cell.get("attachments", {}),
            }
            for cell in content["cells"]
        ]
        return nbformat.from_dict({"cells": cells, "metadata": content["metadata"]})
    except (ValueError, KeyError, TypeError):
        return None
