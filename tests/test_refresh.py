"""`make refresh` takes the .py file, stops if the .ipynb may hold an edit, and keeps backups."""

import base64
import io
import re
import shutil
from pathlib import Path

import book
import build_site
import nbformat
import pytest
import run_notebooks
from author import IPYNB, TWIN, Author, append, copies_named_in, git, paste, png, replace
from PIL import Image
from support import ROOT

pytestmark = pytest.mark.upkeep


@pytest.fixture
def author(monkeypatch):
    return Author(run_notebooks, monkeypatch)


def both():
    return TWIN.read_text(), IPYNB.read_text()


def both_hold(text):
    return all(text in file for file in both())


def assert_stops(author, *arguments):
    before, done = both(), author.tries_to_refresh(*arguments)
    assert (done.exit_code, both()) == (1, before)
    return done.output


def on_two_branches(author, theirs, ours):
    """Each side is edited, refreshed and committed. Returns whether git merged them alone."""
    git("checkout", "-b", "other")
    for edit in (theirs, ours):
        author.in_jupyterlab(edit)
        author.refresh()
        author.commit()
        git("checkout", "main")
    return git("merge", "other", "--no-edit", check=False).returncode == 0


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_an_editor"])
def test_an_edit_of_the_twin_goes_into_both_files(author, where):
    getattr(author, where)(replace("a = 1", "a = 41"))
    before = IPYNB.read_bytes()
    assert before in [path.read_bytes() for path in copies_named_in(author.refresh())]
    assert both_hold("a = 41")


@pytest.mark.parametrize("is_committed", [False, True])
@pytest.mark.parametrize(("keep", "kept", "lost"), [("py", "Py.", "Nb."), ("ipynb", "Nb.", "Py.")])
def test_an_edit_of_the_ipynb_stops_it_and_either_choice_keeps_the_other(
    author, is_committed, keep, kept, lost
):
    author.in_vs_code(append(0, "Nb."))
    author.in_an_editor(append(2, "Py."))
    if is_committed:
        author.commit()
    assert "--keep" in assert_stops(author)
    copies = copies_named_in(author.refresh("tiny", "--keep", keep))
    assert (both_hold(kept), lost in "".join(both())) == (True, False)
    assert any(lost in path.read_text() for path in copies)
    assert ".venv" not in "".join(both())


def test_an_edit_that_is_undone_in_the_ipynb_alone_stops_it(author):
    author.in_jupyterlab(replace("a = 1", "a = 41"))
    author.refresh()
    author.in_vs_code(replace("a = 41", "a = 1"))
    assert "--keep" in assert_stops(author)


def test_without_git_any_difference_stops_it(author, monkeypatch):
    monkeypatch.setenv("PATH", "")
    author.refresh()
    author.in_an_editor(append(0, "More."))
    assert "--keep" in assert_stops(author)


def test_pictures_and_cell_metadata_survive_and_a_lost_picture_is_named(author):
    author.in_vs_code(paste(2, png(b"red")))
    author.in_vs_code(lambda cells: cells[3].metadata.update(slideshow={"slide_type": "slide"}))
    author.refresh("tiny", "--keep", "ipynb")
    author.commit()
    author.in_an_editor(append(0, "More."))
    author.refresh()
    cells = nbformat.read(IPYNB, 4).cells
    assert cells[2].attachments == {"image.png": {"image/png": png(b"red")}}
    assert cells[3].metadata.slideshow == {"slide_type": "slide"}
    author.in_an_editor(append(4, "![a map](attachment:map.png)"))
    assert "no picture for attachment:map.png" in author.refresh("tiny", "--keep", "py")
    with pytest.raises(SystemExit, match=r"no picture for attachment:map\.png"):
        book.for_the_site(IPYNB)


def test_a_cell_that_the_twin_would_split_is_refused(author):
    author.in_vs_code(append(3, "# %% two\nb"))
    assert "%%" in assert_stops(author, "tiny", "--keep", "ipynb")


@pytest.mark.parametrize("where", ["in_an_editor", "in_vs_code"])
def test_a_save_during_the_refresh_is_left_alone(author, where):
    author.meanwhile = lambda: getattr(author, where)(append(0, "Meanwhile."))
    assert author.tries_to_refresh().exit_code == 1
    assert "Meanwhile." in "".join(both())


def test_a_conflict_in_the_outputs_is_mended_from_the_merged_twin(author):
    assert not on_two_branches(author, replace("a = 1", "a = 2"), replace("a + 1", "a + 5"))
    assert_stops(author)
    author.refresh("tiny", "--keep", "py")
    assert (both_hold("a = 2"), both_hold("a + 5")) == (True, True)


@pytest.mark.parametrize("damage", ["", "# %%\nb = 1\n", "{}<<<<<<< HEAD\n", "{}# >>>>>>> b\n"])
def test_a_damaged_twin_is_refused_by_name(author, damage):
    TWIN.write_text(damage.format(TWIN.read_text()))
    assert str(TWIN) in assert_stops(author, "tiny", "--keep", "py")


@pytest.mark.parametrize(
    ("cells", "stripped"),
    [([1, 3], {"execution_count": None}), ([1, 3], {}), ([3], {"execution_count": None})],
    ids=["all", "all but the counts", "one cell"],
)
def test_the_site_stops_at_a_chapter_whose_outputs_were_stripped(author, cells, stripped):
    notebook = book.for_the_site(IPYNB)
    for index in cells:
        notebook.cells[index].update(stripped, outputs=[])
    nbformat.write(notebook, IPYNB)
    with pytest.raises(SystemExit, match=r"notebooks/tiny\.ipynb .* `make refresh ARGS=tiny`"):
        book.for_the_site(IPYNB)


def test_and_at_one_in_a_merge_conflict(author):
    on_two_branches(author, replace("a = 1", "a = 2"), replace("a + 1", "a + 5"))
    with pytest.raises(SystemExit, match=r"notebooks/tiny\.ipynb .* merge conflict"):
        book.for_the_site(IPYNB)


def test_a_pasted_picture_shows_on_the_site(author):
    Image.effect_noise((400, 300), 50).save(picture := io.BytesIO(), "png")
    author.in_jupyterlab(paste(2, png(picture.getvalue())))
    author.in_jupyterlab(paste(4, png(b"<svg/>"), "drawing.svg", "image/svg+xml"))
    author.refresh()
    Path("source/static").mkdir(parents=True)
    Path("source/extra").mkdir()
    shutil.copy(ROOT / "docs/site/conf.py", "source")
    nbformat.write(book.for_the_site(IPYNB), "source/index.ipynb")
    build_site.build(Path("source"), Path("site"))
    page = Path("site/index.html").read_text()
    [data] = re.findall(r'<img alt="a picture" src="data:image/png;base64,([^"]+)"', page)
    assert base64.b64decode(data) == picture.getvalue()
    assert f'src="data:image/svg+xml;base64,{png(b"<svg/>")}"' in page
