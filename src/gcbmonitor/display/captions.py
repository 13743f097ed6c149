"""A heading and a footnote around a finished figure, for the copy that is saved."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .theme import INK

_MARGIN = 0.08  # inches
_LETTER = 0.62  # the width of an average letter, with room to spare, in units of the font's size


@contextmanager
def labelled(figure: Figure, above: str, below: str) -> Iterator[Bbox | None]:
    """Gives the extent to save, in inches. The figure's own layout is left alone."""
    if not (above or below):
        yield None
        return
    width, height = figure.get_size_inches()
    texts = [
        _write(figure, above, height + _MARGIN, "bottom", size=10.5),
        _write(figure, below, -_MARGIN, "top", size=7.5),
    ]
    inches = figure.dpi_scale_trans.inverted()
    boxes = [text.get_window_extent().transformed(inches).padded(_MARGIN) for text in texts]
    try:
        yield Bbox.union([Bbox.from_bounds(0, 0, width, height), *boxes])
    finally:
        for text in texts:
            text.remove()


def _write(figure: Figure, text: str, y: float, edge: str, size: float) -> Text:
    width, height = figure.get_size_inches()
    letters = int(72 * width / (_LETTER * size))
    lines = "\n".join(
        textwrap.fill(line, letters, break_on_hyphens=False) for line in text.splitlines()
    )
    place = _MARGIN / width, y / height
    return figure.text(*place, lines, va=edge, size=size, color=INK, parse_math=False)
