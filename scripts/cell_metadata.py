"""A cell's metadata, such as its slide mark. The .ipynb holds it; its twin has only the tags."""

from collections.abc import Iterator

import book
from nbformat import NotebookNode
from pair import start_of
from pictures import likeness

_ALIKE = 0.3  # about the share of words that two cells have in common


def carry(old: NotebookNode, new: NotebookNode) -> Iterator[str]:
    """Gives each cell's metadata to the cell that it became, and yields what finds no place."""
    heirs = _heirs(old, new)
    for place, cell in enumerate(old.cells):
        own = {key: each for key, each in cell.metadata.items() if key not in book.OF_THE_VIEW}
        for key, value in own.items():
            if place not in heirs or heirs[place].metadata.setdefault(key, value) != value:
                yield f"the metadata {key} of the cell that started {start_of(cell)}"


def _heirs(old: NotebookNode, new: NotebookNode) -> dict[int, NotebookNode]:
    """By its old place. The likest are paired first; one that was rewritten must not have moved."""
    pairs = [
        (likeness(before, after), -abs(place - number), place, number)
        for place, before in enumerate(old.cells)
        for number, after in enumerate(new.cells)
        if before.cell_type == after.cell_type
    ]
    heirs: dict[int, int] = {}
    for alike, _, place, number in sorted(pairs, reverse=True):
        is_free = place not in heirs and number not in heirs.values()
        if is_free and (alike >= _ALIKE or place == number):
            heirs[place] = number
    return {place: new.cells[number] for place, number in heirs.items()}
