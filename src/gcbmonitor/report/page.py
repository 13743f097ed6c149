"""Turn an executed report notebook into one HTML file, with no code and nothing to fetch."""

import re
from copy import deepcopy
from datetime import date
from pathlib import Path
from typing import Any

from nbconvert import HTMLExporter
from traitlets.config import Config

from ..errors import MonitorError
from . import safe_html
from .forwarding import ABOUT, make_forwardable

_FOLDER = Path(__file__).parent
# A picture before any other form of the same output, since HTML may need a script.
_SHOWN = [*safe_html.PICTURES, "text/html", "text/markdown", "text/latex"]


class ReportExporter(HTMLExporter):
    """The exporter behind `jupyter nbconvert --to gcbmonitor`."""

    def from_notebook_node(self, nb: Any, resources: Any = None, **_: Any) -> Any:
        code = [cell for cell in nb.cells if cell.cell_type == "code" and cell.source.strip()]
        if not all(cell.execution_count for cell in code) or any(map(_has_failed, code)):
            raise MonitorError("this notebook has not run to its end; run it with papermill first")
        resources, notebook = dict(resources or {}), deepcopy(nb)
        folder = Path(resources.get("metadata", {}).get("path") or ".").absolute()
        make_forwardable(notebook, {folder: "."}, tell=False)
        return render_page(notebook, folder), resources | {"output_extension": ".html"}


def _has_failed(cell: Any) -> bool:
    is_expected = "raises-exception" in cell.metadata.get("tags", [])
    return not is_expected and any(each.output_type == "error" for each in cell.outputs)


def render_page(notebook: Any, pictures: Path = Path()) -> str:
    """Return the page. Each cell that shows something is a section, with its tags as CSS classes.

    `pictures` is the notebook's folder.
    """
    notebook, about = deepcopy(notebook), {"title": "Monitoring report"}
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        for output in [each for each in cell.outputs if ABOUT in each.get("metadata", {})]:
            about |= output.metadata[ABOUT]
            cell.outputs.remove(output)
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
    style = (_FOLDER / "page.css").read_text(encoding="utf-8")
    resources = {"about": about, "today": date.today(), "pictures": pictures, "style": style}
    return str(exporter.from_notebook_node(notebook, resources | {"shown": _SHOWN})[0])


def _subheadings(sections: str) -> list[tuple[str, str]]:
    """Return the anchor and the text of each. They have been made safe already."""
    found = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', sections, re.S)
    return [(anchor, re.sub(r"<[^>]*>", "", heading)) for anchor, heading in found]
