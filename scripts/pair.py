"""What an author typed into the two files of a notebook, apart from outputs and layout."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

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

    @cached_property
    def notebook(self) -> NotebookNode | None:
        return _parsed(self.ipynb)

    @cached_property
    def sides(self) -> list[NotebookNode]:
        """The .ipynb, or each side of its merge conflict, as far as they can be read."""
        if self.notebook:
            return [self.notebook]
        texts = (_CONFLICT.sub(side, self.ipynb) for side in (rb"\g<ours>", rb"\g<theirs>"))
        return [side for side in map(_parsed, texts) if side]

    @cached_property
    def twin_lines(self) -> Lines:
        text = self.twin.decode("utf-8-sig", "replace")
        try:
            return lines_of(jupytext.reads(text, "py:percent").cells)
        except Exception:  # a commit may hold anything, and jupytext has no one error for it
            return tuple(text.splitlines())

    @property
    def ipynb_lines(self) -> Lines | None:
        return lines_of(self.notebook.cells) if self.notebook else None

    @property
    def is_in_step(self) -> bool:
        return self.twin_lines == self.ipynb_lines


def lines_of(cells: list[NotebookNode]) -> Lines:
    """What a twin holds of these cells, without the blanks that it may drop."""
    lines = []
    for cell in cells:
        lines.append(f"[{' '.join([cell.cell_type, *sorted({*cell.metadata.get('tags', [])})])}]")
        lines += [line.rstrip() for line in cell.source.strip("\n").rstrip().splitlines()]
    return tuple(lines)


def start_of(cell: NotebookNode) -> str:
    return repr(cell.source.strip().partition("\n")[0][:50])


def _parsed(ipynb: bytes) -> NotebookNode | None:
    """With no outputs. It is more lenient than nbformat, since a merge can tangle those."""
    try:
        content = json.loads(ipynb)
        notebook = nbformat.v4.new_notebook(metadata=content["metadata"])
        for cell in content["cells"]:
            new = getattr(nbformat.v4, f"new_{cell['cell_type']}_cell")("".join(cell["source"]))
            new.update({key: cell[key] for key in ("metadata", "attachments") if cell.get(key)})
            notebook.cells.append(new)
        return notebook
    except (ValueError, KeyError, TypeError, AttributeError, nbformat.ValidationError):
        return None
