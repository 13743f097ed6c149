"""A notebook's cell as HTML that runs nothing and fetches nothing."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_PICTURES = ("image/png", "image/svg+xml", "image/jpeg", "image/gif")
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
# The converter passes on a command that it does not know, and the & of such an environment.
_NOT_UNDERSTOOD = re.compile(r"<mi>(&|\\\w+)</mi>")
# pandas gives every table these rules, which would also reach the report's own.
_SCOPED_STYLE = re.compile(r"<style scoped>.*?</style>", re.S)
# A colour code, or a line that a progress bar has overwritten.
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|^.*\r(?=[^\r\n])", re.M)


def mathml(latex: str, block: bool) -> str:
    """Browsers draw MathML themselves, so the maths needs no script."""
    markup = convert(latex, display="block" if block else "inline")
    return str(markup).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


@dataclass
class Cell:
    """`folder` holds its local pictures. `lost` gathers what `html` could not show."""

    node: Any
    folder: Path
    lost: list[str] = field(default_factory=list)

    def html(self) -> str:
        if self.node.cell_type == "markdown":
            return self._markdown(self.node.source)
        if self.node.cell_type == "raw":
            return _text(self.node.source)
        shown = []
        for stream, outputs in groupby(self.node.outputs, lambda output: output.get("name")):
            if stream:  # a kernel sends printed text in pieces
                shown.append(_text("".join(output.text for output in outputs)))
            else:
                shown += map(self._output, outputs)
        return "".join(shown)

    def _output(self, output: Any) -> str:
        if output.output_type == "error":
            return _text(f"{output.ename}: {output.evalue}")
        data = output.data
        if kind := next((kind for kind in _PICTURES if kind in data), None):
            width = output.metadata.get(kind, {}).get("width")
            style = f' style="width: {1.25 * float(width):.0f}px"' if width else ""
            alt = escape(data.get("text/plain", ""))
            return f'<img alt="{alt}"{style} src="{_embedded(kind, data[kind])}">\n'
        if "text/html" in data:
            return self._safe(_SCOPED_STYLE.sub("", data["text/html"])) + "\n"
        if text := data.get("text/markdown") or data.get("text/latex"):
            return self._markdown(text)
        if others := [kind for kind in data if kind != "text/plain"]:
            self.lost.append(f"an output of the type {others[0]}")
            return ""
        return _text(data.get("text/plain", ""))

    def _markdown(self, text: str) -> str:
        parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
        parser.use(dollarmath_plugin, double_inline=True, renderer=self._formula)
        parser.use(amsmath_plugin, renderer=lambda latex: self._formula(latex, {}))
        # Every address is judged in `_safe`, where a refusal is noted.
        parser.validateLink = lambda url: True  # type: ignore[method-assign]
        return self._safe(parser.render(text))

    def _formula(self, latex: str, options: Mapping[str, Any]) -> str:
        with suppress(Exception):  # the converter's errors have no common base
            known = re.sub(r"\{(aligned|gathered)\}", "{align*}", latex)
            markup = mathml(known, options.get("display_mode", True))
            if not _NOT_UNDERSTOOD.search(markup):
                return markup
        self.lost.append("a formula")
        return f"<code>{escape(latex)}</code>"

    def _safe(self, html: str) -> str:
        if found := _NEEDS_A_BROWSER.search(html):
            self.lost.append(f"its <{found[1]}>")
        return nh3.clean(
            html,
            tags=nh3.ALLOWED_TAGS | _MATHML | {"style", "tfoot"},
            clean_content_tags={"script", "svg", "iframe"},
            attributes=_ATTRIBUTES,
            attribute_filter=self._attribute,
            url_schemes={"http", "https", "mailto", "data", "attachment", "file"},
        )

    def _attribute(self, tag: str, name: str, value: str) -> str | None:
        if (tag, name) != ("img", "src") or value.startswith("data:image/"):
            return value
        address = unquote(value)
        pasted = self.node.get("attachments", {}).get(address.removeprefix("attachment:"), {})
        if kind := next(iter(pasted), None):
            return _embedded(kind, pasted[kind])
        kind = mimetypes.guess_type(address)[0] or ""
        if kind.startswith("image/") and "//" not in address:
            with suppress(OSError, ValueError):
                content = base64.b64encode((self.folder / address).read_bytes()).decode()
                return f"data:{kind};base64,{content}"
        self.lost.append(f"the picture {address}, which is neither pasted nor beside the notebook")
        return None


def _embedded(kind: str, content: str) -> str:
    """A notebook holds an SVG as text, and any other picture in base 64."""
    if content.lstrip().startswith("<"):
        content = base64.b64encode(content.encode()).decode()
    return escape(f"data:{kind};base64,{''.join(content.split())}")


def _text(text: str) -> str:
    return f"<pre>{escape(_UNSEEN.sub('', text))}</pre>\n" if text.strip() else ""
