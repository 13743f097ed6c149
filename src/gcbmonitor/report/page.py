"""An executed notebook as one HTML file: no code, no script, and nothing to fetch."""

import warnings
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

from ._cells import Cell
from ._cells import mathml as mathml

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
{banner}<p class="imprint">{imprint}</p>
<main>
{body}
</main>
</body>
</html>
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_ON_EVERY_SHEET = '@page {{ @top-center {{ content: "{}"; font: bold 9pt sans-serif; }} }}\n'


def render_page(notebook: Any, title: str, imprint: str = "") -> str:
    """Each cell that shows something becomes a section, with its tags as CSS classes.

    The sections before the first subheading make up the first screen.
    """
    return _render(notebook, title, imprint, "", Path())


def _render(notebook: Any, title: str, imprint: str, notice: str, folder: Path) -> str:
    """A `notice` stays in view, on the screen and on paper. `folder` holds the local pictures."""
    sections = [section for node in notebook.cells if (section := _section(node, folder))]
    rest = next((n for n, section in enumerate(sections) if "<h2>" in section), len(sections))
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    return _PAGE.format(
        policy=_POLICY,
        title=escape(title),
        style=style + (_ON_EVERY_SHEET.format(notice) if notice else ""),
        banner=f'<p class="notice">{escape(notice)}</p>\n' if notice else "",
        imprint=escape(imprint),
        body="\n".join(["<header>", *sections[:rest], "</header>", *sections[rest:]]),
    )


def _section(node: Any, folder: Path) -> str:
    tags = node.metadata.get("tags", [])
    if "notebook-only" in tags:
        return ""
    cell = Cell(node, folder)
    content = cell.html()
    for lost in cell.lost:
        start = node.source.strip().partition("\n")[0]
        message = f"The page cannot show {lost}, in the cell that starts {start[:60]!r}."
        warnings.warn(message, stacklevel=4)
        content += f'<p class="lost">{escape(message)}</p>\n'
    return f'<section class="{escape(" ".join(tags))}">\n{content}</section>' if content else ""
