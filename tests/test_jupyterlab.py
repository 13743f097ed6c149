"""What a reader does to the notebooks: opens, runs again, saves, edits, and adds their own."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import book
import build_site
import jupytext
import nbformat
import pytest
from author import TINY, paste, png, replace
from jupytext import TextFileContentsManager
from support import ROOT, bundled_up_to_2026, made_up_future

from gcbmonitor import add_release, load_release, monitor

pytestmark = pytest.mark.upkeep
SMALL = Path("notebooks/03_misreporting.ipynb")


@pytest.fixture
def checkout(empty_folder):
    Path("notebooks").mkdir()
    for name in book.NAMES:
        for ending in (".py", ".ipynb"):
            shutil.copy(book.FOLDER / f"{name}{ending}", "notebooks")
    for folder in ("scripts", "docs"):
        shutil.copytree(ROOT / folder, folder)
    shutil.copy(ROOT / "pyproject.toml", ".")


def lab():
    return TextFileContentsManager(root_dir=str(Path.cwd()))


def python(*arguments, **variables):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


def refresh(name="03"):
    return python("scripts/run_notebooks.py", "--in-place", name)


@pytest.mark.parametrize("older", [".py", ".ipynb"])
def test_every_pair_opens_whichever_file_is_older_and_a_save_leaves_the_twin(checkout, older):
    for name in book.NAMES:
        path, twin = f"notebooks/{name}.ipynb", Path(f"notebooks/{name}.py")
        os.utime(f"notebooks/{name}{older}", (0, 0))
        opened, committed = lab().get(path), nbformat.read(path, 4)
        for part in ("source", "outputs"):
            assert [c.get(part) for c in opened["content"].cells] == [
                c.get(part) for c in committed.cells
            ]
        folds = [
            [c.metadata.get("jupyter") for c in n.cells] for n in (opened["content"], committed)
        ]
        assert folds[0] == folds[1]
        before = twin.read_bytes()
        lab().save(opened, path)
        assert twin.read_bytes() == before, "run `make refresh`"


def test_a_real_refresh_restores_the_folds_and_keeps_a_saved_edit_and_its_picture(checkout):
    SMALL.unlink()
    SMALL.with_suffix(".py").write_text(f'{TINY}\n# %% tags=["solution"]\na\n')
    assert refresh().returncode == 0
    opened = lab().get(str(SMALL))
    cells = opened["content"].cells
    del cells[-1].metadata.jupyter["outputs_hidden"]  # as Run All does
    replace("a = 1", "a = 41")(cells)
    paste(2, png(b"dot"))(cells)
    lab().save(opened, str(SMALL))
    assert refresh().returncode == 0
    cells = nbformat.read(SMALL, 4).cells
    assert cells[-1].metadata.jupyter.outputs_hidden
    assert cells[3].outputs[0].data["text/plain"] == "42"
    assert cells[2].attachments == {"image.png": {"image/png": png(b"dot")}}


def test_a_readers_own_notebook_is_not_in_the_book(checkout):
    for name in ("Untitled", "03_misreporting-Copy1"):
        jupytext.write(nbformat.v4.new_notebook(), f"notebooks/{name}.ipynb")
        Path(f"notebooks/{name}.py").write_text("import  os")
    shutil.copy(ROOT / "Makefile", ".")
    for target in ("test", "lint"):
        planned = subprocess.check_output(["make", "-n", target, "READY="], text=True)
        assert str(SMALL) in planned
        assert not re.search(r"Untitled|Copy1|notebooks/\*", planned)
    assert "no notebook of the book" in refresh("Untitled").stderr


def test_a_book_that_fails_to_build_leaves_the_old_site():
    Path("site").mkdir()
    Path("site/index.html").write_text("the old site")
    Path("source").mkdir()
    Path("source/conf.py").touch()
    Path("source/index.rst").write_text(":doc:`absent`")
    with pytest.raises(SystemExit, match="left as it was"):
        build_site.build(Path("source"), Path("site"))
    assert Path("site/index.html").read_text() == "the old site"


def test_a_notebook_sees_its_checkouts_releases_when_the_package_has_its_own_copy(monkeypatch):
    installed = bundled_up_to_2026()
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", installed)
    shutil.copytree(installed, "data")
    [new] = made_up_future(2027)
    Path("new.csv").write_text(new.to_csv())
    add_release("new.csv", 2027, version="1.0")
    Path("notebooks").mkdir()
    monkeypatch.chdir("notebooks")
    assert monitor().release == 2027
    assert load_release(data_dir=installed).year == 2026


def changed_cells(*twins):
    run = python(ROOT / "tests/run_cells_again.py", *twins, MPLBACKEND="agg")
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()


def test_each_cell_shows_the_same_when_it_is_run_again():
    assert changed_cells(*(book.FOLDER / f"{name}.py" for name in book.NAMES)) == []


def test_a_cell_that_does_not_is_caught():
    cells = ["x = [1]", "display(x[0])", "x = [-x[0]]", "display(x[0] + 1)"]
    Path("twin.py").write_text("".join(f"# %%\n{cell}\n\n" for cell in cells))
    assert changed_cells("twin.py") == ["twin display(x[0])", "twin x = [-x[0]]"]
