"""Which file of a pair holds the author's last edit.

The content decides, against the last state in which the two files agreed. File times count only
where git cannot have set them.
"""

import hashlib
import json
import re
from difflib import SequenceMatcher
from enum import Enum, auto
from pathlib import Path

import book
from nbformat import NotebookNode
from pair import Lines, Pair, lines_of
from pair_history import History, is_as_unpacked

_WORD = re.compile(r"\s*(?:\w+|\S)")
_WORD_WITHOUT_LAYOUT = re.compile(r"""\w+|[^\s,'"()]""")  # the rest is ruff format's to change


class Edited(Enum):
    TWIN = auto()
    TWIN_PROBABLY = auto()  # it is the later file, but lacks a change of the .ipynb
    IPYNB = auto()
    BOTH = auto()


def last_edited(twin: Path, now: Pair, history: History) -> Edited:
    if now.is_in_step or not now.ipynb:
        return Edited.TWIN
    if now.ipynb_lines is None:
        return _despite_a_conflict(now, history)
    # An .ipynb that git put back, as in a merge, is older than its twin whatever the clock says.
    if any(old.ipynb == now.ipynb and old.is_in_step for old in history.committed):
        return Edited.TWIN
    in_twin, in_ipynb = now.twin_lines, now.ipynb_lines
    agreed = _agreed(twin, now, history)
    unchanged = next((lines for lines in agreed if lines in (in_twin, in_ipynb)), None)
    if unchanged == in_ipynb:
        return Edited.TWIN
    if _twin_follows_a_save(twin, now, history):
        is_sure = agreed and _is_on_the_way(agreed[0], in_ipynb, in_twin, _WORD_WITHOUT_LAYOUT)
        return Edited.TWIN if is_sure else Edited.TWIN_PROBABLY
    if unchanged == in_twin:
        return Edited.IPYNB
    if agreed and _is_on_the_way(agreed[0], in_ipynb, in_twin, _WORD):
        return Edited.TWIN
    if agreed and _is_on_the_way(agreed[0], in_twin, in_ipynb, _WORD):
        return Edited.IPYNB
    return Edited.BOTH


def _agreed(twin: Path, now: Pair, history: History) -> list[Lines]:
    """The texts that both files are known to have held, the latest first."""
    known = [pair.twin_lines for pair in history.agreed]
    if stamp := now.notebook.metadata.get("refreshed_cells"):
        if stamp == _stamp_of(now.notebook):
            known.insert(0, now.ipynb_lines)
        elif stamp == _stamp_of(book.from_twin(twin)):
            known.append(now.twin_lines)
    if known or history.committed:
        return known
    files = {twin: now.twin_lines, twin.with_suffix(".ipynb"): now.ipynb_lines}
    untouched = [lines for path, lines in files.items() if is_as_unpacked(path)]
    return untouched if len(untouched) == 1 else []


def _stamp_of(notebook: NotebookNode) -> str:
    """The hash that version 1.4.0's refresh left in an .ipynb."""
    cells = [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def _twin_follows_a_save(twin: Path, now: Pair, history: History) -> bool:
    """JupyterLab writes both files, and leaves jupytext's settings in the .ipynb.

    So a later twin was typed over that save, unless another program changed the .ipynb in between.
    """
    is_later = twin.stat().st_mtime > twin.with_suffix(".ipynb").stat().st_mtime
    is_only_reformatted = any(
        old.twin_lines == now.twin_lines and old.twin != now.twin for old in history.agreed
    )
    was_saved = "jupytext" in now.notebook.metadata
    return was_saved and is_later and now != history.head and not is_only_reformatted


def _is_on_the_way(start: Lines, middle: Lines, end: Lines, word: re.Pattern[str]) -> bool:
    """Whether every change from start to middle is also one from start to end."""
    first, second, third = (word.findall("\n".join(text)) for text in (start, middle, end))
    return _distance(first, second) + _distance(second, third) <= _distance(first, third)


def _distance(one: list[str], other: list[str]) -> int:
    """The number of words to delete and to add."""
    blocks = SequenceMatcher(None, one, other, autojunk=False).get_matching_blocks()
    return len(one) + len(other) - 2 * sum(block.size for block in blocks)


def _despite_a_conflict(now: Pair, history: History) -> Edited:
    """The twin is the merge, unless a side of the .ipynb has a line that no twin ever had."""
    own = {line for side in now.sides for line in lines_of(side)}
    for pair in (now, *history.everything):
        own = own and own - set(pair.twin_lines)
    return Edited.BOTH if own else Edited.TWIN
