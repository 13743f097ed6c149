"""A copy of a report's notebook inherits what was stated, and nothing else."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from support import SAVED_BY_160

from gcbmonitor import MonitorError
from gcbmonitor.report.inheritance import gather_parameters, record, tagged

pytestmark = pytest.mark.filterwarnings("ignore:.*1.6.0 saved")


@pytest.fixture
def copy():
    return nbformat.read(SAVED_BY_160, 4)


def edit(notebook, tag, old, new):
    [cell] = tagged(notebook, tag)
    assert old in cell.source
    cell.source = cell.source.replace(old, new)


def values(notebook, **stated):
    cell = gather_parameters(notebook, "mine.ipynb", stated)
    record(cell, stated)
    assert tagged(notebook, "injected-parameters") == []
    exec(cell.source, found := {})
    return found


def test_the_release_that_160_saved_is_ignored_and_that_is_said(copy):
    with pytest.warns(UserWarning, match="holds release = 2026.*--release"):
        assert values(copy)["release"] is None


def test_also_in_a_copy_of_a_copy_where_160_joined_the_two_cells(copy):
    [own], [injected] = tagged(copy, "parameters"), tagged(copy, "injected-parameters")
    own.source += "\n" + injected.source.removeprefix("# Parameters").rstrip()
    injected.source = "# Parameters\nhorizon = 10\n"
    found = values(copy)
    assert (found["release"], found["horizon"]) == (None, 10)


def test_an_edit_in_either_cell_counts(copy):
    edit(copy, "parameters", "horizon = 30", "horizon = 20")
    edit(copy, "parameters", "release = None", "release = 2024")
    edit(copy, "injected-parameters", "'paper'", "'page'")
    found = values(copy)
    assert (found["horizon"], found["release"], found["method"]) == (20, 2024, "page")


def test_two_edits_that_disagree_are_refused_unless_the_option_is_stated(copy):
    edit(copy, "parameters", "horizon = 30", "horizon = 20")
    edit(copy, "injected-parameters", "horizon = 30", "horizon = 10")
    with pytest.raises(MonitorError, match="sets horizon to 20, and its next cell to 10"):
        values(copy)
    assert values(copy, horizon=5)["horizon"] == 5


def test_what_was_given_to_plain_papermill_was_stated(copy):
    tagged(copy, "injected-parameters")[
        0
    ].source = '# Parameters\nrelease = 2025\noutput_dir = "/a"'
    found = values(copy)
    assert (found["release"], found["output_dir"]) == (2025, None)


@pytest.mark.parametrize(
    ("folder", "saved"), [("mine", "mine"), ("/a/b", ...), ("~/a", ...), ("../a", ...)]
)
def test_a_folder_is_saved_only_if_it_says_nothing_of_this_machine(copy, folder, saved):
    assert values(copy, data_dir=folder)["data_dir"] == saved


def test_a_value_over_several_lines_is_replaced_whole():
    source = "data_dir = None\noutput_dir = None\nalphas = [  # CO₂\n    0.05,\n]  # levels"
    cell = new_code_cell(source)
    record(cell, {"alphas": [0.1]})
    assert cell.source.endswith("\nalphas = [0.1]  # levels")
