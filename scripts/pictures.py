"""Pictures pasted into a Markdown cell. The .ipynb holds them; its twin has only the links."""

import html
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from urllib.parse import quote

from nbformat import NotebookNode
from pair import start_of

_LINK = re.compile(r"""(?:\]\(<?|src=["']|\]: +)(attachment:[^\s)>"']+)""")
_DRAWING = re.compile(r"!\[([^]]*)\]\(<?(data:image/svg[^\s)>]*)[^)]*\)")


def _links_to(name: str) -> list[str]:
    return [f"attachment:{name}", f"attachment:{quote(name)}"]


def attach(notebook: NotebookNode, earlier: Iterable[NotebookNode]) -> None:
    """Give each link its picture, from the likest earlier cell: many are called image.png."""
    linking = [c for c in notebook.cells if c.cell_type != "code" and "attachment:" in c.source]
    if not linking:
        return
    donors = [cell for each in earlier for cell in each.cells if cell.get("attachments")]
    for cell in linking:
        for donor in sorted(donors, key=lambda other: -likeness(cell, other)):
            for name, bundle in donor.attachments.items():
                if any(link in cell.source for link in _links_to(name)):
                    cell.setdefault("attachments", {})
                    cell.attachments.setdefault(name, bundle)


def dropped(old: NotebookNode, new: NotebookNode) -> list[str]:
    """A picture goes with its link, or when its cell joins one with a picture of that name."""
    kept = [each for cell in new.cells for each in cell.get("attachments", {}).values()]
    return [
        f"the picture {name} of the cell that started {start_of(cell)}"
        for cell in old.cells
        for name, picture in cell.get("attachments", {}).items()
        if picture not in kept
    ]


def likeness(one: NotebookNode, other: NotebookNode) -> float:
    return SequenceMatcher(None, one.source.split(), other.source.split(), autojunk=False).ratio()


def missing(notebook: NotebookNode) -> list[str]:
    """The links that have no picture."""
    prose = (cell for cell in notebook.cells if cell.cell_type == "markdown")
    return [link for cell in prose for link in _LINK.findall(_with_pictures_inline(cell))]


def put_inline(notebook: NotebookNode) -> None:
    """For the site, since myst-nb knows nothing of attachments."""
    for cell in (cell for cell in notebook.cells if cell.get("attachments")):
        cell.source = _DRAWING.sub(_as_html, _with_pictures_inline(cell))
        del cell["attachments"]


def _as_html(drawing: re.Match[str]) -> str:
    """Markdown takes no inline SVG."""
    return f'<img alt="{html.escape(drawing[1])}" src="{drawing[2]}">'


def _with_pictures_inline(cell: NotebookNode) -> str:
    source, attachments = cell.source, cell.get("attachments", {})
    for name in sorted(attachments, key=len, reverse=True):  # one name may start with another
        for kind, data in attachments[name].items():
            for link in _links_to(name):
                source = source.replace(
                    link, f"data:{kind};base64,{''.join(''.join(data).split())}"
                )
    return source
