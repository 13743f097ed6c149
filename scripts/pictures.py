"""Pictures pasted into a Markdown cell. The .ipynb holds them; its twin has only the links."""

import html
import re
from urllib.parse import quote

from nbformat import NotebookNode

_LINK = re.compile(r"""(?:\]\(<?|src=["']|\]: +)(attachment:[^\s)>"']+)""")
_DRAWING = re.compile(r"!\[([^]]*)\]\(<?(data:image/svg[^\s)>]*)[^)]*\)")


def _links_to(name: str) -> list[str]:
    return [f"attachment:{name}", f"attachment:{quote(name)}"]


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
