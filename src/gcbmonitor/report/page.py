"""An executed notebook as one HTML file: no code, no script, and nothing to fetch."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbconvert import HTMLExporter
from traitlets.config import Config

from . import safe_html

_FOLDER = Path(__file__).parent
# A picture before any other form of the same output, since HTML may need a script.
_SHOWN = [*safe_html.PICTURES, "text/html", "text/markdown", "text/latex"]


def render_page(
    notebook: Any,
    title: str,
    imprint: str = "",
    notice: str = "",
    pictures: Path = Path(),
    files: Mapping[str, str] | None = None,
) -> str:
    """Each cell that shows something becomes a section, with its tags as CSS classes.

    A `notice` stays in view, on the screen and on paper. `pictures` is the notebook's folder,
    and `files` has a name for each path beside the page that it links to.
    """
    exporter = HTMLExporter(
        config=Config(
            TagRemovePreprocessor={"remove_cell_tags": {"notebook-only"}},
            CoalesceStreamsPreprocessor={"enabled": True},
            WidgetsDataTypeFilter={"display_data_priority": [*_SHOWN, "text/plain"]},
        ),
        template_name="basic",
        template_file=str(_FOLDER / "page.html.j2"),
        exclude_input=True,
        filters={
            "markdown2html": safe_html.from_markdown,
            "section": safe_html.section,
            "subheadings": _subheadings,
        },
    )
    resources = {
        "title": title,
        "imprint": imprint,
        "notice": notice,
        "pictures": pictures,
        "files": files,
        "shown": _SHOWN,
        "style": (_FOLDER / "page.css").read_text(encoding="utf-8"),
    }
    return str(exporter.from_notebook_node(notebook, resources)[0])


def _subheadings(sections: str) -> list[tuple[str, str]]:
    """The anchor and the text of each. They have been made safe already."""
    found = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', sections, re.S)
    return [(anchor, re.sub(r"<[^>]*>", "", heading)) for anchor, heading in found]
