"""What nbval cannot see: pairs out of step, cells never run, and traces of a machine."""

import inspect
import pkgutil
import re
import shlex
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import book
import nbformat
import pictures
import pytest
from support import ROOT

from gcbmonitor.report.execute import execute
from gcbmonitor.worlds.observed import OBSERVED, WORLDS

NAMES = sorted(book.NAMES)
PAPER = [name for name in NAMES if name != "yearly_report"]
SMALL = "03_misreporting"


def executed(name):
    return nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4)


def title_of(name):
    return executed(name).cells[0].source.partition("\n")[0][2:]


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def is_in_step(name, notebook):
    return book.twin_text(notebook) == (book.FOLDER / f"{name}.py").read_text(encoding="utf-8")


def was_run_in_order(notebook):
    cells = code_cells(notebook)
    counts = [cell.execution_count for cell in cells]
    return counts == list(range(1, len(cells) + 1)) and any(cell.outputs for cell in cells)


@pytest.mark.parametrize("name", NAMES)
def test_the_pair_is_in_step_and_was_run(name):
    notebook = executed(name)
    assert is_in_step(name, notebook), "run `make refresh`, which loses no edit"
    assert was_run_in_order(notebook), "run `make refresh`"


@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_committed_that_would_block_a_merge_or_mislead_the_refresh(name):
    notebook = executed(name)
    assert set(notebook.metadata) == {"kernelspec", "language_info"}, "run `make refresh`"
    assert pictures.missing(notebook) == []


@pytest.mark.parametrize("name", NAMES)
def test_outputs_hold_no_warning_error_or_path(name):
    outputs = [output for cell in code_cells(executed(name)) for output in cell.outputs]
    assert {output.output_type for output in outputs} == {"display_data"}
    text = " ".join(output.data["text/plain"] for output in outputs)
    assert not re.search(r"(^|\s)/\w+/|\bnan\b", text)


@pytest.mark.parametrize("name", PAPER)
def test_parameters_come_first_and_each_exercise_has_its_solution(name):
    notebook = executed(name)
    parameters = code_cells(notebook)[0]
    assert parameters.metadata.tags == ["parameters"]
    assert "release = None" not in parameters.source
    asked = [n for n, c in enumerate(notebook.cells) if re.search(r"(?m)^\*\*\d\.\*\*", c.source)]
    solved = [n for n, c in enumerate(notebook.cells) if c.metadata.get("tags") == ["solution"]]
    assert solved == [n + 1 for n in asked] != []
    # JupyterLab shows the first line of a folded cell, and nothing else.
    assert all(notebook.cells[n].source.startswith("# Solution") for n in solved)


@pytest.mark.parametrize("name", NAMES)
def test_jupyterlab_folds_what_the_book_folds(name):
    for cell in code_cells(executed(name)):
        tags, folds = set(cell.metadata.get("tags", [])), cell.metadata.get("jupyter", {})
        wanted = {"source_hidden"} if tags & {"solution", "folded", "display"} else set()
        wanted |= {"outputs_hidden"} if tags & {"solution", "folded"} else set()
        assert {mark for mark in folds if folds[mark]} == wanted, (
            "`make refresh` restores the folds"
        )


@pytest.mark.parametrize("name", NAMES)
def test_other_notebooks_are_links_and_figures_state_their_finding(name):
    cells = executed(name).cells
    outputs = [output.data for cell in cells for output in cell.get("outputs", [])]
    prose = [c.source for c in cells if c.cell_type == "markdown"]
    text = " ".join(prose + [data.get("text/markdown", "") for data in outputs])
    assert not re.search(r"(?i)(notebook|chapter)s?\s+\d|\[\d[^]]*\]\(", text)
    for label, target in re.findall(r"\[([^]]+)\]\(([\w-]+)\.ipynb\)", text):
        assert target in NAMES
        assert not label.startswith("*") or label == f"*{title_of(target)}*"
    for data in (data for data in outputs if "image/png" in data):
        assert re.fullmatch(r".+[.?] .+\.", data["text/plain"]), "pass show.figure a finding"


def test_the_packages_world_is_the_one_that_notebook_10_fits():
    outputs = (o for cell in code_cells(executed("10_real_revisions")) for o in cell.outputs)
    table = next(o.data["text/plain"] for o in outputs if "in the package" in o.data["text/plain"])
    fitted = {row.split()[0]: float(row.split()[1]) for row in table.splitlines()[1:-1]}
    assert fitted == pytest.approx(asdict(OBSERVED), abs=0.006)
    walk = WORLDS["random walk"]
    steps = f"{walk.level:.2f} GtC/yr in the offset and {walk.slope:.2f} a decade"
    assert steps in nbformat.writes(executed("10_real_revisions"))


def test_the_sidebar_the_contents_and_the_chapters_agree_on_order_and_titles():
    order = [name for name in book.NAMES if name in PAPER]
    assert order == PAPER, "the book reads in the order of its files"
    titles = [*map(title_of, order)]
    assert not any(title[0].isdigit() for title in titles)
    links = [f"[{title}]({name}.ipynb)" for title, name in zip(titles, order, strict=True)]
    contents = re.findall(r"(?m)^\| ([^*].*?) \|", executed(order[0]).cells[0].source)[1:]
    assert contents == [titles[0], *links[1:]]
    for name, following in zip(order, links[1:], strict=False):
        assert f"Go on to {following}" in executed(name).cells[-1].source


def test_the_ledger_explains_every_difference():
    assert "and 0 of those are unexplained" in nbformat.writes(executed("08_ledger"))


def test_an_edited_twin_is_caught():
    notebook = executed(SMALL)
    code_cells(notebook)[0].source += "\nm = 0.3"
    assert not is_in_step(SMALL, notebook)


def test_an_unexecuted_cell_is_caught():
    notebook = executed(SMALL)
    code_cells(notebook)[-1].update(execution_count=None, outputs=[])
    assert not was_run_in_order(notebook)


@pytest.mark.upkeep
def test_a_changed_number_is_caught(tmp_path):
    text = nbformat.writes(executed(SMALL))
    (tmp_path / "changed.ipynb").write_text(text.replace("g = 0.0692", "g = 0.0693"), "utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "changed.ipynb"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert "1 failed" in run.stdout
    assert "0.0693" in run.stdout


@pytest.mark.upkeep
def test_the_manuals_handouts_lack_only_their_solutions_and_still_run():
    page = (ROOT / "docs/install.md").read_text("utf-8").replace("\\\n", "")
    tool, _, *options = shlex.split(re.search(r"(?m)^\.venv/bin/jupyter (.*)", page)[1])
    chapters = [book.FOLDER / f"{name}.ipynb" for name in PAPER]
    subprocess.run([sys.executable, "-m", tool, *chapters, *options], check=True)
    for name in PAPER:
        handout, whole = nbformat.read(f"build/handouts/{name}.ipynb", 4), executed(name)
        assert handout.cells == [c for c in whole.cells if c.metadata.get("tags") != ["solution"]]
        # What is left is the start of the chapter's code, which nbval runs.
        assert code_cells(handout) == code_cells(whole)[: len(code_cells(handout))], name
    assert was_run_in_order(
        execute(nbformat.read(f"build/handouts/{SMALL}.ipynb", 4), SMALL, {}, Path())
    )


def test_the_overview_leads_from_each_section_and_equation_to_a_chapter_and_a_function():
    [cell] = (each for each in executed(NAMES[0]).cells if "From the paper to" in each.source)
    rows = re.findall(
        r"(?m)^\| ([\d.]+) \| ([\d.]*) \| .+ \| (.+) \| `(gcbmonitor\..+)` \|$", cell.source
    )
    sections = "1", "2", "2.1", "2.2", "2.3", "2.4", "3", "3.1", "3.2", "4", "4.1"
    assert {row[0] for row in rows} == set(sections)
    equations = ["1.1", "2.1", "2.2", *(f"3.{number}" for number in range(1, 10))]
    assert [row[1] for row in rows if row[1]] == equations
    for _, equation, chapter, path in rows:
        function = pkgutil.resolve_name(path)
        assert inspect.isfunction(function)
        assert equation in (function.__doc__ or ""), path
        assert chapter == "This chapter" or re.search(r"\((\w+)\.ipynb", chapter)[1] in NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_chapter_imports_the_package_in_at_most_five_lines(name):
    code = "\n".join(cell.source for cell in code_cells(executed(name)))
    imports = re.findall(r"(?m)^(?:from|import) gcbmonitor.*", code)
    assert 0 < len(imports) <= 5
    assert not any("(" in line for line in imports)
