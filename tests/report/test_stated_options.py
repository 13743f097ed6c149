"""A saved report records what its run stated, and the next run never silently does without it."""

import subprocess
import sys
from pathlib import Path

import in_process
import nbformat
import pytest
from nbformat.v4 import new_code_cell
from support import add_confirmed, bundled, contents, file_of, made_up_future, two_cells

from gcbmonitor import MonitorError, load_release, write_report
from gcbmonitor.display.notebook import start
from gcbmonitor.report.stated_options import remove_cells, tagged

pytestmark = [
    pytest.mark.usefixtures("as_fitted", "no_kernel"),
    pytest.mark.filterwarnings("ignore:This report is of release"),
]
YEAR = load_release().year + 1


def add_the_next_release(data_dir=None):
    *_, newer = made_up_future(YEAR)
    add_confirmed(file_of(newer), data_dir=data_dir, version="1.0")


def test_the_injected_cell_has_what_was_stated_and_the_next_run_replaces_it():
    own = nbformat.read(two_cells(), 4).cells[0].source
    write_report("first", 2021, notebook="mine.ipynb", horizon=10)
    write_report("second", 2022, notebook="first/report.ipynb", horizon=5)
    saved = nbformat.read("second/report.ipynb", 4)
    [injected] = tagged(saved, "injected-parameters")
    assert injected.source.splitlines() == ["# Parameters", "horizon = 5", "release = 2022"]
    assert saved.cells[0].source == own


@pytest.mark.parametrize(
    "stated", [{"horizon": 10}, {"release": 2021}, {"data_dir": "."}, {"releases": [bundled(2020)]}]
)
def test_an_option_that_is_not_stated_again_stops_the_run(stated):
    write_report("first", notebook=two_cells(), **stated)
    with pytest.raises(MonitorError, match=f"stated {next(iter(stated))}, and this run does not"):
        write_report("second", notebook="first/report.ipynb")
    assert write_report("second", notebook="first/report.ipynb", **stated)


@pytest.mark.parametrize(
    "stated", [{"horizon": 10}, {"release": 2021}, {"alphas": [0.2]}, {"data_dir": "."}]
)
def test_plain_papermill_does_not_lose_an_option_either(stated, capsys):
    first = write_report("first", notebook=two_cells(), **stated)
    [name] = stated

    def run_again(**parameters):
        saved = nbformat.read("first/report.ipynb", 4)
        saved.cells.append(new_code_cell("print(result.to_json(), end='')"))
        in_process.execute(saved, "report.ipynb", {"model": "ar1", **parameters}, ".")

    with pytest.raises(MonitorError, match=f"stated {name}, and this run does not"):
        run_again()
    run_again(**stated)
    assert capsys.readouterr().out == first.to_json()


@pytest.mark.upkeep
def test_plain_papermill_does_not_lose_a_data_folder_in_a_real_kernel():
    add_the_next_release("private folder")
    write_report("first", notebook=two_cells(), data_dir="private folder")
    assert "private folder" not in Path("first/report.ipynb").read_text("utf-8")
    again = [sys.executable, "-m", "papermill", "first/report.ipynb", "b.ipynb", "-p", "horizon"]
    assert "stated data_dir" in subprocess.run([*again, "5"], capture_output=True, text=True).stderr


def test_a_value_that_was_typed_over_the_dots_is_not_dropped():
    write_report("first", notebook=two_cells(), horizon=10)
    saved = nbformat.read("first/report.ipynb", 4)
    remove_cells(saved, "injected-parameters")
    [dots] = tagged(saved, "withheld-parameters")
    dots.source = dots.source.replace("...", "5")
    nbformat.write(saved, "edited.ipynb")
    with pytest.raises(MonitorError, match="stated horizon, and this run does not"):
        write_report("second", notebook="edited.ipynb")
    remove_cells(saved, "withheld-parameters")
    nbformat.write(saved, "edited.ipynb")
    assert write_report("second", notebook="edited.ipynb").design.horizon == 30


def test_a_copy_with_no_options_follows_the_newest_release():
    write_report("first", notebook=two_cells())
    add_the_next_release()
    assert write_report("second", notebook="first/report.ipynb").release == YEAR


def test_a_folder_in_the_parameters_cell_must_be_there_and_is_not_named_in_the_copy():
    notebook = nbformat.read(two_cells(path="work/mine.ipynb"), 4)
    own = notebook.cells[0].source
    notebook.cells[0].source = f"{own}\ndata_dir = 'data'"
    nbformat.write(notebook, "work/mine.ipynb")
    add_the_next_release()
    with pytest.raises(MonitorError, match="no data folder"):
        write_report("out", notebook="work/mine.ipynb")
    notebook.cells[0].source = f"{own}\ndata_dir = {str(Path('data').resolve())!r}"
    nbformat.write(notebook, "work/mine.ipynb")
    assert write_report("out", notebook="work/mine.ipynb").release == YEAR
    assert str(Path.cwd()) not in Path("out/report.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("horizon = 20", {"horizon": 10}),
        ("release = 2021", {"release": 2020}),
        ("data_dir = None", {"data_dir": "."}),
        ("releases = None", {"releases": [bundled(2020)]}),
        ("output_dir = 'elsewhere'", {}),
    ],
)
def test_a_later_cell_cannot_override_an_option(line, options):
    with pytest.raises(MonitorError, match=f"overrides the option {line.split()[0]};"):
        write_report("out", notebook=two_cells(before=[line]), **options)


def test_a_report_of_an_older_release_names_the_newer_one_on_its_first_screen():
    with pytest.warns(UserWarning, match=f"release {YEAR - 1} is stored"):
        write_report("old", 2021, notebook=two_cells("report.lead()"))
    write_report("new", notebook="mine.ipynb")
    pages = [Path(f"{each}/report.html").read_text("utf-8") for each in ("old", "new")]
    assert [f"newer release {YEAR - 1}" in page for page in pages] == [True, False]


def test_a_notebook_does_not_write_into_a_finished_reports_folder():
    write_report("out", notebook=two_cells())
    before = contents("out")
    with pytest.raises(MonitorError, match="parameter output_dir is the folder of a finished"):
        start("out")
    assert contents("out") == before


@pytest.mark.parametrize("tag", ["remove-cell", "remove_cell", "remove-output"])
@pytest.mark.parametrize(
    "source", ["show.table(result.table(), 'secret')", "open(f'{output_dir}/a', 'w').close()"]
)
def test_a_private_cell_that_saves_a_file_stops_the_report(tag, source):
    with pytest.raises(MonitorError, match="saves a file"):
        write_report("out", notebook=two_cells(new_code_cell(source, metadata={"tags": [tag]})))
    assert not Path("out").exists()


def test_a_private_parameters_cell_stops_the_report():
    notebook = nbformat.read(two_cells(), 4)
    notebook.cells[0].metadata.tags.append("remove-cell")
    nbformat.write(notebook, "mine.ipynb")
    with pytest.raises(MonitorError, match="parameters cell cannot be left out"):
        write_report("out", notebook="mine.ipynb")
