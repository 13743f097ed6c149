"""A what-if with cells of one's own, made as the manual says."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import openpyxl
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from support import ROOT, bundled, contents

from gcbmonitor import MonitorError, write_report
from gcbmonitor.data.given import NOTICE
from gcbmonitor.locations import BUNDLED_DATA, REPORT_NOTEBOOK

pytestmark = [pytest.mark.usefixtures("as_fitted"), pytest.mark.slow]
BLOCKS = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)
# It notes what is written on each saved PDF.
SPY = """from matplotlib.figure import Figure
save = Figure.savefig
def spy(figure, target, **options):
    if str(target).endswith(".pdf"):
        open("labels.txt", "a").write(repr([each.get_text() for each in figure.texts]) + "\\n")
    save(figure, target, **options)
Figure.savefig = spy"""


def edited(path, *cells, source=REPORT_NOTEBOOK, keep=None):
    """With these cells after the one that makes the result."""
    notebook = nbformat.read(source, 4)
    place = 1 + next(n for n, cell in enumerate(notebook.cells) if "= Report(" in cell.source)
    notebook.cells[place:] = [*cells, *notebook.cells[place:][:keep]]
    Path(path).parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)


def test_no_file_of_a_what_if_can_be_taken_for_the_record():
    own = new_code_cell(
        "import helper\nprint(helper.WORD)\nshow.figure(result.plot().figure, 'mine')\n"
        "show.table(result.table(), 'mine')\nresult.steps[-1].year",
        metadata={"slideshow": {"slide_type": "slide"}},
    )
    edited("work/mine.ipynb", new_code_cell(SPY), own, new_markdown_cell("![chart](chart.png)"))
    Path("work/helper.py").write_text("WORD = '<beside it>'")
    shutil.copy(ROOT / "docs/monitor.png", "work/chart.png")
    stored = contents(BUNDLED_DATA), contents("data")
    recipe = "\n".join(BLOCKS[:3])
    exec(recipe.replace('"build/what-if",', '"out", notebook="work/mine.ipynb",'), {})
    assert (contents(BUNDLED_DATA), contents("data")) == stored

    page = Path("out/report.html").read_text(encoding="utf-8")
    for shown in (
        f'<p class="notice">{NOTICE}',
        "<title>A what-if",
        "Your own figures, not a stored release. Strong alarm",
        "What-if verdict: a strong alarm in 2025",
        "2026 (your own figures)",
        "<pre>&lt;beside it&gt;",
        "<pre>2025</pre>",
        '<img src="data:image/png',
    ):
        assert shown in page
    assert page.count("verdict of record") == page.count(NOTICE)
    official = bundled(2026).provenance
    document = Path("out/result.json").read_text()
    assert json.loads(document)["notice"] == NOTICE
    for credit in (
        "Budget 2026",
        "2026 edition",
        official.source_file,
        official.source_sha256[:12],
    ):
        assert credit not in page + document

    labels = Path("work/labels.txt").read_text(encoding="utf-8").splitlines()
    charts = list(Path("out/figures").glob("*.pdf"))
    assert len(labels) == len(charts) == 5
    assert all("own figures" in each for each in labels)
    assert all(
        b"/FontFile2" in pdf.read_bytes() and b"/Type3" not in pdf.read_bytes() for pdf in charts
    )
    book = openpyxl.load_workbook("out/tables/tables.xlsx")
    assert len(book.worksheets) == 1 + len(list(Path("out/tables").glob("*.csv")))
    assert all("your own figures" in str(next(sheet.values)) for sheet in book)
    assert all(sheet.print_title_rows == "$1:$4" for sheet in book.worksheets[1:])

    saved = Path("out/report.ipynb").read_text(encoding="utf-8")
    assert '"slide_type"' in saved
    assert not re.search(rf"pickle|exhibits|{re.escape(str(Path.cwd()))}", saved)
    with pytest.raises(MonitorError, match="releases that it does not hold; pass them"):
        write_report("again", notebook="out/report.ipynb")  # and not the real record's report


def test_a_section_that_own_figures_rule_out_says_so():
    releases = [bundled(year) for year in range(2020, 2026)]
    releases[-1].fluxes.loc[2024, "land"] += 0.5
    edited("mine.ipynb", new_code_cell("report.other_estimates()"), keep=0)
    write_report("out", releases=releases, notebook="mine.ipynb", horizon=5)
    assert "no other estimates for your own figures" in Path("out/report.html").read_text("utf-8")


def test_an_edited_report_keeps_its_parameters_unless_they_are_given(command):
    edited("first.ipynb", keep=0)
    write_report("first", 2020, notebook="first.ipynb", horizon=1, alphas=0.2)
    lost = new_markdown_cell("![logo](https://example.org/logo.png)")
    edited("mine.ipynb", lost, source="first/report.ipynb")
    done = command("report", "--notebook", "mine.ipynb", "--out", "out", "--alpha", 0.1)
    assert re.match(r"Warning: The page cannot show the picture .* starts '!\[logo\]", done.stderr)
    found = json.loads(Path("out/result.json").read_text())
    assert (found["release"], found["horizon"], found["tests"][0]["alpha"]) == (2020, 1, 0.1)


def test_a_notebook_that_cannot_make_a_report_is_named():
    nbformat.write(nbformat.v4.new_notebook(cells=[new_code_cell("1")]), "other.ipynb")
    Path("twin.py").write_text("# %%\n")
    older = nbformat.read(REPORT_NOTEBOOK, 4)
    older.cells[1].source = older.cells[1].source.replace("releases =", "# releases =")
    nbformat.write(older, "older.ipynb")
    for name, cause in {
        "gone.ipynb": "cannot read .*gone.ipynb",
        "twin.py": "twin.py is not a notebook",
        "other.ipynb": "other.ipynb has no parameter data_dir",
        "older.ipynb": "older.ipynb has no parameter releases",
    }.items():
        with pytest.raises(MonitorError, match=cause):
            write_report("out", notebook=name, releases=[bundled(2020)])
    assert not Path("out").exists()


def test_the_sections_of_two_results_are_not_mixed_under_one_heading():
    edited("mine.ipynb", new_code_cell("Report(monitor(2021), show).year_by_year()"), keep=0)
    with pytest.raises(MonitorError, match="write a second report"):
        write_report("out", 2020, notebook="mine.ipynb")
    assert not Path("out").exists()
