"""A what-if with cells of one's own, made as the manual says."""

import json
import re
import shutil
import sys
from pathlib import Path

import nbformat
import openpyxl
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from support import ROOT, bundled, contents, with_figure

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
    shutil.copy(ROOT / "docs/report.png", "work/chart.png")
    stored = contents(BUNDLED_DATA), contents("data")
    recipe = "\n".join(
        [BLOCKS[0], *(each for each in BLOCKS if "+= 3.3" in each or "write_report(" in each)]
    )
    exec(recipe.replace('"build/what-if",', '"out", notebook="work/mine.ipynb",'), {})
    assert (contents(BUNDLED_DATA), contents("data")) == stored

    page = Path("out/report.html").read_text(encoding="utf-8")
    for shown in (
        f'<p class="notice">{NOTICE}',
        "(with your own figures)",
        "Your own figures, not a stored release. Strong alarm",
        "A strong alarm in 2025",
        "2026 (your own figures)",
        "<pre>&lt;beside it&gt;",
        "<pre>2025</pre>",
        '<img alt="chart" src="data:image/png',
    ):
        assert shown in page
    assert page.count(NOTICE) == 1
    official = bundled(2026).provenance
    document = Path("out/result.json").read_text()
    assert json.loads(document)["notice"] == NOTICE
    for credit in (
        "Budget 2026",
        "Budget, release 2026",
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
    for table in Path("out/tables").glob("*.csv"):
        assert set(pd.read_csv(table)["notice"]) == {NOTICE}
    assert all(sheet.print_title_rows == "$1:$4" for sheet in book.worksheets[1:])

    saved = Path("out/report.ipynb").read_text(encoding="utf-8")
    assert '"slide_type"' in saved
    assert not re.search(rf"pickle|exhibits|{re.escape(str(Path.cwd()))}", saved)
    with pytest.raises(MonitorError, match="stated releases"):
        write_report("again", notebook="out/report.ipynb")  # and not the real record's report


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


def test_the_sections_of_two_results_are_not_mixed_under_one_heading(no_kernel):
    edited("mine.ipynb", new_code_cell("Report(monitor(2021), show).year_by_year()"), keep=0)
    with pytest.raises(MonitorError, match="write a second report"):
        write_report("out", 2020, notebook="mine.ipynb")
    assert not Path("out").exists()


def test_a_what_if_that_changes_next_to_nothing_gives_the_real_reports_figures(no_kernel):
    cells = [new_code_cell(f"report.{each}()") for each in ("verdict", "firmness_of_the_alarm")]
    edited("mine.ipynb", *cells, keep=0)
    releases = [bundled(year) for year in range(2020, 2027)]
    for place in (-2, -1):
        real = releases[place]
        releases[place] = with_figure(real, "land", 2010, real.fluxes.land[2010] + 0.002)
    write_report("real", 2026, notebook="mine.ipynb")
    write_report("own", releases=releases, notebook="mine.ipynb")
    for name in ("report_firmness", "report_false_alarms"):
        real, own = (pd.read_csv(f"{folder}/tables/{name}.csv") for folder in ("real", "own"))
        pd.testing.assert_frame_equal(own.drop(columns="notice"), real, atol=0.002)


@pytest.mark.parametrize(
    "call", ["sys.exit()", pytest.param("sys.exit(3)", marks=pytest.mark.upkeep)]
)
def test_a_notebook_that_exits_is_told_so(call):
    edited("mine.ipynb", new_code_cell(f"import sys; {call}"), keep=0)
    with pytest.raises(MonitorError, match="stops itself, by an exit in the cell that starts 'imp"):
        write_report("out", notebook="mine.ipynb")


def test_a_copy_as_people_leave_it_is_saved_whole_and_fit_to_forward():
    private = {"tags": ["remove-cell"]}
    edited(
        "work/mine.ipynb",
        new_markdown_cell("SECRET", metadata=private),
        new_code_cell("print('SECRET')", metadata=private),
        new_code_cell("import warnings; warnings.warn('mind this'); print(data_dir, pd.__file__)"),
        new_code_cell("open(f'{output_dir}/notes.txt', 'w').write('mine');"),
        keep=0,
    )
    notebook = nbformat.read("work/mine.ipynb", 4)
    notebook.cells[2].source += "\nimport pandas as pd"
    failed = new_markdown_cell("An Exception", metadata={"tags": ["papermill-error-cell-tag"]})
    notebook.cells.insert(0, failed)
    notebook.metadata = {}
    nbformat.write(notebook, "work/mine.ipynb")
    Path("elsewhere").mkdir()
    with pytest.warns(UserWarning, match="said: .*mind this"):
        write_report("out", notebook="work/mine.ipynb", data_dir=Path("elsewhere").resolve())
    page, saved = (Path(f"out/report.{kind}").read_text("utf-8") for kind in ("html", "ipynb"))
    assert "(data) (python)/" in page
    for unwanted in ("SECRET", "UserWarning", "An Exception", str(Path.cwd()), sys.prefix):
        assert unwanted not in page + saved
    assert "= Report(" in saved
    assert Path("out/notes.txt").read_text() == "mine"
    with pytest.raises(MonitorError, match="stated data_dir"):
        write_report("again", notebook="out/report.ipynb")
