"""Turn Markdown and outputs into HTML that runs nothing and fetches nothing."""

import base64
import mimetypes
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .execute import opening_of

PICTURES = ("image/png", "image/svg+xml", "image/jpeg", "image/gif")
_MATHML = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "msub", "msup", "msubsup", "mfrac"),
    *("msqrt", "mroot", "mover", "munder", "munderover", "mtable", "mtr", "mtd", "mstyle"),
    *("mpadded", "mphantom", "menclose"),
}
_OF_MATHML = {"display", "displaystyle", "mathvariant", "stretchy", "width", "columnalign"}
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    **dict.fromkeys(_MATHML, _OF_MATHML | {"accent", "linethickness"}),
    "*": {"class", "id", "style"},
}
_NEEDS_A_BROWSER = re.compile(r"<(script|iframe|object|embed|video|audio|canvas|svg)\b", re.I)
_MARKED_AS_LOST = re.compile(r'data-lost="([^"]*)"')
# The converter passes on a command that it does not know, and the & of such an environment.
_NOT_UNDERSTOOD = re.compile(r"<mi>(&|\\\w+)</mi>")
# pandas gives every table these rules, which would also reach the report's own.
_SCOPED_STYLE = re.compile(r"<style scoped>.*?</style>", re.S)
_ONLY_WRAPPERS = re.compile(r"(\s|</?div\b[^<>]*>)*+")


def mathml(latex: str, block: bool) -> str:
    """Browsers draw MathML themselves, so the maths needs no script."""
    markup = convert(latex, display="block" if block else "inline")
    return str(markup).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


def from_markdown(text: str) -> str:
    """HTML with MathML, and an anchor at each subheading. It is not safe yet."""
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_formula)
    parser.use(amsmath_plugin, renderer=lambda latex: _formula(latex, {}))
    parser.use(anchors_plugin, min_level=2, max_level=3)
    # Every address is judged in `section`, where a refusal is noted.
    parser.validateLink = lambda url: True  # type: ignore[method-assign]
    return str(parser.render(text))


def _formula(latex: str, options: Mapping[str, Any]) -> str:
    with suppress(Exception):  # the converter's errors have no common base
        known = re.sub(r"\{(aligned|gathered)\}", "{align*}", latex)
        markup = mathml(known, options.get("display_mode", True))
        if not _NOT_UNDERSTOOD.search(markup):
            return markup
    return f'<code data-lost="a formula">{escape(latex)}</code>'


def section(html: str, cell: Any, folder: Path) -> str:
    """A cell's HTML, made safe, with its pictures from `folder`. What that costs is said."""
    lost = [*map(unescape, _MARKED_AS_LOST.findall(html))]
    lost += [f"its <{tag}>" for tag in _NEEDS_A_BROWSER.findall(html)[:1]]

    def embedded(tag: str, name: str, value: str) -> str | None:
        if (tag, name) != ("img", "src") or value.startswith("data:image/"):
            return value
        if not (picture := _picture(unquote(value), cell, folder)):
            named = value if "//" in value and "file:" not in value else Path(unquote(value)).name
            lost.append(f"the picture {named}, which is neither pasted nor beside the notebook")
        return picture

    content = nh3.clean(
        _SCOPED_STYLE.sub("", html),
        tags=nh3.ALLOWED_TAGS | _MATHML | {"style", "tfoot"},
        clean_content_tags={"script", "svg", "iframe"},
        attributes=_ATTRIBUTES,
        attribute_filter=embedded,
        url_schemes={"http", "https", "mailto", "data", "attachment", "file"},
    )
    for each in lost:
        message = f"The page cannot show {each}, in the cell that starts {opening_of(cell)}."
        warnings.warn(message, stacklevel=2)
        content += f'<p class="lost">{escape(f"The page cannot show {each}.")}</p>\n'
    if _ONLY_WRAPPERS.fullmatch(content):
        return ""
    classes = escape(" ".join(cell.metadata.get("tags", [])))
    return f'<section class="{classes}">\n{content.strip()}\n</section>\n'


def _picture(address: str, cell: Any, folder: Path) -> str | None:
    pasted = cell.get("attachments", {}).get(address.removeprefix("attachment:"), {})
    for kind, content in pasted.items():
        # A notebook holds an SVG as text, and any other picture in base 64.
        if content.lstrip().startswith("<"):
            content = base64.b64encode(content.encode()).decode()
        return f"data:{kind};base64,{''.join(content.split())}"
    kind = mimetypes.guess_type(address)[0] or ""
    if kind.startswith("image/") and "//" not in address:
        with suppress(OSError, ValueError):
            return (
                f"data:{kind};base64,{base64.b64encode((folder / address).read_bytes()).decode()}"
            )
    return None
