"""The whole report: once through the command, which these tests share, and by the other routes."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import openpyxl
import pytest
from known_truth import story
from nbformat.v4 import new_code_cell, new_markdown_cell
from support import ROOT, SAVED_BY_200, bundled, store_unchecked, two_cells

from gcbmonitor import MonitorError, load_release, monitor, write_report
from gcbmonitor.data.release import Provenance
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.locations import REPORT_NOTEBOOK
from gcbmonitor.report.page import ReportExporter
from gcbmonitor.report.sections import Report

pytestmark = [pytest.mark.usefixtures("as_fitted"), pytest.mark.slow]
COLUMNS_OF_200 = json.loads((ROOT / "tests/compatibility/columns.json").read_text("utf-8"))
CHARTS_OF_200 = "drivers", "examination", "imbalance", "monitor"
JARGON = r"(?i)GtC|imbalance|shortfall|statistic\b|\bZ\b|edition|p-value|\blevel|flux|sink|baseline"


def run(module, *arguments, **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def page_in(folder):
    return Path(folder, "report.html").read_text("utf-8")


def parts_of(folder):
    """The words of the first screen, of the rest that is for everyone, and for specialists."""
    text = " ".join(re.sub(r"<[^>]+>", " ", page_in(folder).split("<main>")[1]).split())
    for_all, _, for_specialists = text.rpartition("For specialists")
    return *for_all.split("Contents:"), for_specialists


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shared report")
    store_unchecked(bundled(2026), folder / "data")  # whichever version has been added since
    assert run("gcbmonitor", "report", "--release", 2026, cwd=folder).returncode == 0
    return folder / "build/report"


def assert_has_the_files_of_200(folder):
    for name, columns in COLUMNS_OF_200.items():
        assert Path(folder, f"tables/{name}.csv").read_text("utf-8").splitlines()[0] == columns
    charts = [f"report_{name}.{kind}" for name in CHARTS_OF_200 for kind in ("pdf", "png")]
    assert sorted(path.name for path in Path(folder, "figures").iterdir()) == charts
    book = openpyxl.load_workbook(Path(folder, "tables/tables.xlsx"))
    assert len(book.worksheets) == 1 + len(list(Path(folder).glob("tables/*.csv")))


def test_saved_files_keep_their_names_and_columns(built):
    assert_has_the_files_of_200(built)
    assert (built / "result.json").read_text() == monitor(
        2026, data_dir=built / "../../data"
    ).to_json()


@pytest.mark.upkeep
def test_a_copy_of_200s_notebook_still_gives_them(no_kernel):
    write_report("out", 2026, notebook=SAVED_BY_200)
    assert_has_the_files_of_200("out")


def test_the_page_can_be_sent_alone(built):
    page = page_in(built)
    assert not re.search(r'<script|src="(?!data:)|url\(|import ', page)
    assert not re.search(r"[Tt]he workbook has|gcb-monitor", page)
    links = re.findall(r'<a href="([^"]*)"', page)
    assert "#for-specialists" in links
    assert all(link[0] == "#" and f'id="{link[1:]}"' in page for link in links)
    assert "<math" in page


def test_the_part_for_everyone_answers_five_questions_in_one_unit(built):
    first_screen, rest, for_specialists = parts_of(built)
    questions = re.findall(r'<h2 id="[^"]*">(.*?)</h2>', page_in(built))
    assert [each[-1] for each in questions] == ["?"] * 5 + ["s"]
    assert re.findall(JARGON, first_screen + rest) == []
    assert re.findall(r"\d+% to \d+%", first_screen + rest) == ["35% to 43%"]
    assert "8% to 20% 13% to 26% 35% to 43%" in for_specialists
    assert "2020-2024 37.2 1.5 3.7 4%" in rest
    assert "2 of 6 5 of 6" in for_specialists
    assert [each for each in re.findall(r"\d+\.\d|\d+%", first_screen) if each not in rest] == []


def test_stored_releases_that_are_given_in_python_make_the_same_page(built, words_only):
    write_report("given", releases=map(load_release, range(2020, 2027)))
    assert parts_of("given") == parts_of(built)


@pytest.mark.parametrize(
    ("name", "ranges"),  # the second watch's chance is about 5% in every world, so it has no range
    [("an episode that is over", 1), ("a fraud after the horizon", 0)],
)
def test_a_later_record_has_a_plain_page_too(name, ranges, words_only):
    for release in story(name):
        store_unchecked(replace(release, provenance=Provenance("1.0")))
    write_report("out", release.year)
    first_screen, rest, _ = parts_of("out")
    assert re.findall(JARGON, first_screen + rest) == []
    assert len(re.findall(r"\d+% to \d+%", first_screen + rest)) == ranges
    assert len(re.findall(r"false strong alarm is \d+%", rest)) == 1
    assert [each for each in re.findall(r"\d+\.\d|\d+%", first_screen) if each not in rest] == []


def test_papermill_and_nbconvert_make_the_page_and_the_workbook():
    guide = (ROOT / "docs/own-report.md").read_text("utf-8")
    recipe = next(
        each for each in re.findall(r"```python\n(.*?)```", guide, re.S) if "restyle" in each
    )
    private = new_markdown_cell("SECRET", metadata={"tags": ["remove-cell"]})
    calls = "report.lead()", "report.chart()", "report.save_workbook()"
    two_cells(recipe, private, *calls)
    options = "-p", "release", 2025, "-p", "output_dir", Path("out").resolve()
    assert run("papermill", "mine.ipynb", "report.ipynb", *options).returncode == 0
    assert run("nbconvert", "--to", "gcbmonitor", "report.ipynb").returncode == 0
    page = page_in(".")
    assert re.search("<title>Our yearly check.*release 2025.*<h1>Our yearly check", page, re.S)
    assert not re.search(f"SECRET|{re.escape(str(Path.cwd()))}", page)
    assert plt.imread("out/figures/report_monitor.png")[0, 0, :3] == pytest.approx(
        [1, 1, 240 / 255]
    )
    assert openpyxl.load_workbook("out/tables/tables.xlsx").sheetnames == ["About", "tests"]


def test_plain_papermill_refuses_a_misspelt_parameter_and_the_failed_run_makes_no_page():
    assert (
        "unknown parameter relaese"
        in run("papermill", two_cells(), "a.ipynb", "-p", "relaese", 2021).stderr
    )
    never_run = nbformat.read(REPORT_NOTEBOOK, 4)
    never_run.cells.append(new_code_cell("1"))
    for notebook in (nbformat.read("a.ipynb", 4), never_run):
        with pytest.raises(MonitorError, match="has not run to its end"):
            ReportExporter().from_notebook_node(notebook)


def test_a_second_run_into_one_folder_mixes_no_releases_and_loses_no_edit():
    first = Report(monitor(2026), Exhibits(Path("out")))
    first.lead()
    first.imbalance()
    Path("out/tables/report_tests.csv").write_text("my edit")
    with pytest.warns(UserWarning, match="set-aside"):
        Report(monitor(2021), Exhibits(Path("out"))).lead()
    assert [path.name for path in Path("out/tables").iterdir()] == ["report_tests.csv"]
    assert [path.read_text() for path in Path("out/set-aside").rglob("*.csv")] == ["my edit"]
