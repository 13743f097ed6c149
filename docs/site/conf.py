"""Sphinx settings. scripts/build_site.py gathers the pages around this file."""

import json
from typing import Any

import numpy as np
from docutils import nodes
from sphinx.application import Sphinx

from gcbmonitor import __version__
from gcbmonitor.report.safe_html import mathml

project = "gcbmonitor"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["extra"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
# The committed outputs are the ones that the tests check.
nb_execution_mode = "off"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
default_role = "literal"

html_theme = "furo"
html_title = "gcbmonitor"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # summaries need a web server; results do not
html_extra_path = ["extra"]
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = [("scrolling.js", {"defer": "defer"})]
html_math_renderer = "mathml"


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(mathml(node.astext(), block=False))
    raise nodes.SkipNode


def _block(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="formula">{mathml(node.astext(), block=True)}</div>')
    raise nodes.SkipNode


def _index_plain_digits(app: Sphinx, error: Exception | None) -> None:
    """Let a search for CO2 find the pages with CO₂, and the other way round."""
    if error is None:
        path = app.outdir / "searchindex.js"
        index = json.loads(path.read_text("utf-8").removeprefix("Search.setIndex(")[:-1])
        for words in (index["terms"], index["titleterms"]):
            for word in [each for each in words if "₂" in each]:
                spellings = word, word.replace("₂", "2")
                pages = {int(n) for each in spellings for n in np.ravel(words.get(each, []))}
                words.update(dict.fromkeys(spellings, sorted(pages)))
        path.write_text(f"Search.setIndex({json.dumps(index)})", "utf-8")


def setup(app: Sphinx) -> None:
    # MathJax would be fetched from another site; MathML needs nothing.
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    app.connect("build-finished", _index_plain_digits)
