"""The page shows of a cell what JupyterLab shows, or says that it cannot."""

import base64
import re
from pathlib import Path

import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell

from gcbmonitor.report.page import render_page

pytestmark = pytest.mark.filterwarnings("error")
PNG = base64.b64encode(b"\x89PNG not really").decode()


def body(*cells):
    return render_page(new_notebook(cells=cells)).partition("<main>")[2]


def showing(**data):
    bundle = {kind.replace("__", "/"): content for kind, content in data.items()}
    return new_code_cell("show(it)", outputs=[new_output("display_data", bundle)])


def test_printed_text_and_values_stay_text():
    printed = new_output("stream", name="stdout", text="<b>a</b>  *b* $c$\n")
    value = new_output("execute_result", {"text/plain": "<Result>"}, execution_count=1)
    page = body(new_code_cell("x", outputs=[printed, value]), new_raw_cell("<i>"))
    shown = re.findall("<pre>(.*?)</pre>", page, re.S)
    assert shown == ["&lt;b&gt;a&lt;/b&gt;  *b* $c$\n", "&lt;Result&gt;", "&lt;i&gt;"]


def test_a_progress_bar_shows_its_last_state():
    pieces = [new_output("stream", name="stdout", text=t) for t in ("a\r\n\r1/2", "\r2/2", "\n")]
    assert "<pre>a\n2/2\n</pre>" in body(new_code_cell("x", outputs=pieces))


def test_aligned_equations_have_a_row_each():
    page = body(new_markdown_cell(r"$$\begin{aligned} a &= b \\ c &= d \end{aligned}$$"))
    assert (page.count("<mtr>"), "&amp;" in page) == (2, False)


def test_tables_of_markdown_and_of_pandas():
    page = body(new_markdown_cell("| a | b |\n|---|--:|\n| ~~1~~ | 2<br>3 |"))
    assert "|" not in page
    assert '<td><s>1</s></td>\n<td style="text-align:right">2<br/>3</td>' in page
    page = body(showing(text__html=pd.DataFrame({"x": ["<b>"]})._repr_html_()))
    assert "<td>&lt;b&gt;</td>" in page
    assert "<style" not in page


@pytest.mark.parametrize(
    "source", ["![a](attachment:my%20plot.png)", "![a](<my plot.png>)", '<img src="my plot.png">']
)
def test_pasted_and_local_pictures_are_embedded(source):
    cell = new_markdown_cell(source)
    if "attachment" in source:
        cell.attachments = {"my plot.png": {"image/png": PNG}}
    else:
        Path("my plot.png").write_bytes(base64.b64decode(PNG))
    assert f'src="data:image/png;base64,{PNG}"' in body(cell)


def test_other_pictures_and_formulas():
    svg = new_code_cell(outputs=[new_output("display_data", {"image/svg+xml": "<svg/>"})])
    assert f"svg+xml;base64,{base64.b64encode(b'<svg/>').decode()}" in body(svg)
    assert "<mfrac>" in body(showing(text__latex=r"$\frac{a}{b}$", text__plain="a/b"))
    assert 'display="block"' in body(new_markdown_cell("So $$a^2$$ it is"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (new_markdown_cell("![a](https://example.org/a.png)"), "the picture https://example"),
        (new_markdown_cell("![a](gone.png)"), "the picture gone.png"),
        (new_markdown_cell("$a^$"), "a formula"),
        (new_markdown_cell(r"$\unheardof a$"), "a formula"),
        (new_markdown_cell(r"$$\begin{alignedat}{2} a &= b \end{alignedat}$$"), "a formula"),
        (showing(text__html="<script>draw()</script>"), "its <script>"),
        (showing(text__html='<iframe src="https://example.org"></iframe>'), "its <iframe>"),
        (showing(application__javascript="draw()", text__plain="x"), "an output of the type"),
    ],
)
def test_what_cannot_be_shown_is_named_with_its_cell(cell, cause):
    with pytest.warns(UserWarning, match=f"{cause}.*starts {re.escape(repr(cell.source))}"):
        page = body(cell)
    assert "The page cannot show" in page
    assert not re.search('<script|<iframe|src="http|draw', page)


def test_no_cell_can_run_or_fetch_anything():
    source = '<p onclick="x()">a</p><link href="a.css"><meta http-equiv="refresh"></main>'
    page = render_page(new_notebook(cells=[new_markdown_cell(source)]))
    assert "default-src 'none'" in page
    assert re.search(r'<section class="">\n<p>a</p>\s*</section>', page)


def test_a_picture_may_have_any_width_and_a_gif_is_shown():
    output = new_output(
        "display_data", {"image/png": PNG}, metadata={"image/png": {"width": "50%"}}
    )
    assert 'width="50%"' in body(new_code_cell(outputs=[output]))
    assert f"data:image/gif;base64,{PNG}" in body(showing(image__gif=PNG, text__plain="a gif"))


def test_text_after_a_displayed_formula_stays():
    page = body(new_markdown_cell("$$x = 1$$ (see above)"))
    assert ("<math" in page, "(see above)" in page) == (True, True)
