"""The refresh says which file it took, mends a merge, and keeps whatever it replaces."""

import base64
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import book
import build_site
import nbformat
import pytest
import run_notebooks
from author import (
    IPYNB,
    TINY,
    TWIN,
    Author,
    advice_in,
    append,
    copies_named_in,
    git,
    paste,
    png,
    replace,
    run,
)
from PIL import Image
from support import ROOT

RED, BLUE = png(b"red"), png(b"blue")


@pytest.fixture
def author(monkeypatch):
    return Author(run_notebooks, monkeypatch)


@pytest.fixture(params=["at home", "in a fresh clone", "in an archive", "without git"])
def anywhere(request, author, monkeypatch):
    if request.param == "in a fresh clone":
        author.clones()
    elif request.param != "at home":
        author.downloads()
        if request.param == "without git":
            monkeypatch.setenv("PATH", "")
        author.installs()
    return author


def both():
    return TWIN.read_text(), IPYNB.read_text()


def both_hold(*texts):
    return all(text in file for text in texts for file in both())


def pictures_by_cell():
    cells = enumerate(nbformat.read(IPYNB, 4).cells)
    return {n: c.attachments["image.png"]["image/png"] for n, c in cells if c.get("attachments")}


def on_two_branches(author, theirs, ours):
    """Each side is edited, refreshed and committed. Returns whether git merged them alone."""
    git("checkout", "-b", "other")
    for edit in (theirs, ours):
        author.in_jupyterlab(edit)
        author.refresh()
        author.commit()
        git("checkout", "main")
    return git("merge", "other", "--no-edit", check=False).returncode == 0


def changes_in(message):
    return re.findall(r"(?m)^    ([-+].*)", message)


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_an_editor", "in_vs_code"])
def test_an_edit_goes_into_both_files_and_so_does_its_undoing(anywhere, where):
    start = both()
    getattr(anywhere, where)(replace("a = 1", "a = 2"))
    said = anywhere.refresh()
    taken = {"in_an_editor": TWIN, "in_vs_code": IPYNB}.get(where)
    assert (f"Took {taken}," in said, changes_in(said)) == (
        (True, ["-a = 1", "+a = 2"]) if taken else (False, [])
    )
    assert both_hold("a = 2")
    getattr(anywhere, where)(replace("a = 2", "a = 1"))
    anywhere.refresh()
    assert both() == start


def test_typing_goes_on_in_the_twin_after_a_save(author):
    author.in_jupyterlab(append(2, "Saved."))
    author.in_an_editor(replace("Saved.", "Saved, and typed on."))
    assert changes_in(author.refresh()) == ["-Saved.", "+Saved, and typed on."]
    assert both_hold("Saved, and typed on.")


@pytest.mark.parametrize("added", ["in_jupyterlab", "in_an_editor", "in_vs_code"])
def test_a_paragraph_that_is_deleted_again_in_the_ipynb_stays_deleted(author, added):
    start = both()
    getattr(author, added)(append(2, "A paragraph."))
    author.refresh()
    author.commit("pyproject.toml")  # a commit of something else changes nothing
    IPYNB.write_text(start[1])
    said = author.refresh()
    assert (both(), changes_in(said)) == (start, ["-A paragraph."])
    [copy] = copies_named_in(said)
    assert "A paragraph." in copy.read_text()


@pytest.mark.parametrize("deleted", ["in_an_editor", "in_vs_code"])
def test_a_stash_a_refresh_and_a_pop_undo_no_deletion(author, deleted):
    author.in_an_editor(append(2, "A paragraph."))
    author.refresh()
    getattr(author, deleted)(replace("\nA paragraph.", ""))
    git("stash")
    author.refresh()
    git("stash", "pop")
    before, refused = both(), author.tries_to_refresh()
    assert (refused.exit_code, both(), len(advice_in(refused.output))) == (1, before, 2)


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_vs_code"])
@pytest.mark.parametrize(("cell", "line"), [(2, "%% a remark"), (3, "# %% a part"), (3, "# %%")])
def test_a_cell_that_the_twin_would_mangle_is_refused_by_name(author, where, cell, line):
    getattr(author, where)(append(cell, f"{line}\n1"))
    before, refused = both(), author.tries_to_refresh()
    assert (refused.exit_code, both()) == (1, before)
    assert f"cell {cell + 1} of {IPYNB}, which starts" in refused.output


@pytest.mark.parametrize(
    "source", ["%%time\nx = 1", "!ls\n%time 1", "", "\n\nx = 1  \n\n", "# # a"]
)
def test_one_that_it_can_hold_is_not(author, source):
    author.in_vs_code(lambda cells: cells[3].update(source=source))
    author.refresh()
    assert nbformat.read(IPYNB, 4).cells[3].source.strip() == source.strip()


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_vs_code"])
def test_cell_metadata_survives_and_follows_its_cell(author, where):
    marks = {"slideshow": {"slide_type": "slide"}, "editable": False}
    getattr(author, where)(lambda cells: cells[2].metadata.update(marks))
    assert copies_named_in(author.refresh()) == []
    author.in_an_editor(replace("middle", "central"))
    author.in_an_editor(lambda cells: cells.insert(2, nbformat.v4.new_markdown_cell("New.")))
    author.refresh()
    author.in_an_editor(lambda cells: cells.append(cells.pop(3)))
    author.refresh()
    found = [cell.metadata for cell in nbformat.read(IPYNB, 4).cells]
    assert found == [{}, {"tags": ["parameters"]}, {}, {}, {}, marks]
    author.in_an_editor(list.pop)
    author.refresh()
    assert "slide" not in IPYNB.read_text()


def mark(cell, kind):
    return lambda cells: cells[cell].metadata.update(slideshow={"slide_type": kind})


def marks():
    cells = enumerate(nbformat.read(IPYNB, 4).cells)
    return {n: c.metadata.slideshow.slide_type for n, c in cells if "slideshow" in c.metadata}


def test_a_deleted_cells_metadata_goes_to_no_other_and_is_named(author):
    author.in_vs_code(mark(2, "slide"))
    author.in_vs_code(mark(4, "subslide"))
    author.refresh()
    author.in_an_editor(lambda cells: cells.pop(2))
    author.in_an_editor(replace("last", "very last"))
    author.in_an_editor(lambda cells: cells.append(nbformat.v4.new_markdown_cell("Unrelated.")))
    said = author.refresh()
    assert marks() == {3: "subslide"}
    assert "Dropped the metadata slideshow of the cell that started 'The middle words.'" in said


def test_a_cell_that_is_rewritten_in_its_place_keeps_its_metadata(author):
    author.in_vs_code(mark(2, "slide"))
    author.in_an_editor(replace("The middle words.", "Something else altogether."))
    assert "Dropped" not in author.refresh()
    assert marks() == {2: "slide"}


def test_of_two_branches_marks_on_one_cell_the_loss_of_one_is_named(author):
    on_two_branches(author, mark(2, "skip"), mark(2, "notes"))
    assert "Dropped the metadata slideshow" in author.refresh()
    assert marks() == {2: "notes"}


def test_a_picture_that_is_lost_by_joining_two_cells_is_named(author):
    author.in_vs_code(paste(2, RED))
    author.in_vs_code(paste(4, BLUE))
    assert "Dropped" not in author.refresh()
    author.in_an_editor(lambda cells: append(2, cells.pop().source)(cells))
    assert author.refresh().count("Dropped the picture image.png of the cell") == 1


@pytest.mark.parametrize("path", [TWIN, IPYNB])
def test_a_file_checked_out_from_a_branch_is_not_undone(author, path):
    git("checkout", "-b", "other")
    author.in_an_editor(replace("a = 1", "a = 2"))
    author.refresh()
    author.commit()
    author.wait_a_minute()
    git("checkout", "main")
    git("checkout", "other", "--", path)
    assert "cannot tell which file" in author.tries_to_refresh().output
    assert "a = 2" in path.read_text()


def test_a_save_that_is_undone_in_the_ipynb_does_not_come_back(author):
    author.in_jupyterlab(replace("a = 1", "a = 2"))
    author.in_vs_code(replace("a = 2", "a = 1"))
    assert "cannot tell which file" in author.tries_to_refresh().output


def test_a_file_that_git_does_not_hold_is_copied_byte_for_byte_but_not_for_its_outputs(author):
    author.in_an_editor(replace("a = 1", "a = 2"))
    author.refresh()
    author.in_vs_code(lambda cells: cells[3].update(outputs=[]))
    assert copies_named_in(author.refresh()) == []
    IPYNB.write_text(IPYNB.read_text().replace('"kernelspec"', '"rise": {}, "kernelspec"'))
    before = IPYNB.read_bytes()
    assert [copy.read_bytes() for copy in copies_named_in(author.refresh())] == [before]


@pytest.mark.slow
def test_a_chapter_may_have_a_hyphen_and_import_a_module_beside_it(author, monkeypatch):
    Path("docs/site").mkdir(parents=True)
    Path("docs/site/index.md").write_text("notebooks/my-chapter\n")
    shutil.copytree(ROOT / "scripts", "scripts")
    Path("notebooks/beside.py").write_text("WORD = 'found'")
    Path("notebooks/my-chapter.py").write_text(f"{TINY}\n# %%\nimport beside\nbeside.WORD * 2\n")
    subprocess.run([sys.executable, "scripts/run_notebooks.py", "--in-place"], check=True)
    assert "foundfound" in Path("notebooks/my-chapter.ipynb").read_text()


@pytest.mark.parametrize("retyped", ["a = 3", "a = 1"])
def test_a_saved_line_that_is_retyped_in_the_twin_is_replaced_and_kept(anywhere, retyped):
    anywhere.in_jupyterlab(replace("a = 1", "a = 2"))
    anywhere.in_an_editor(replace("a = 2", retyped))
    said = anywhere.refresh()
    assert both_hold(retyped)
    assert all("a = 2" in copy.read_text() for copy in copies_named_in(said))
    assert "is kept in" in said


def test_ruff_format_after_a_save_is_the_last_edit(author):
    author.in_jupyterlab(append(3, "c=[ 'x' ]"))
    author.formats()
    author.refresh()
    assert 'c = ["x"]' in TWIN.read_text()


def test_running_a_stale_ipynb_is_no_edit(anywhere):
    anywhere.installs()
    anywhere.in_an_editor(replace("a = 1", "a = 2"))
    anywhere.in_vs_code(run)
    anywhere.refresh()
    assert both_hold("a = 2")


@pytest.mark.parametrize("older", [TWIN, IPYNB])
@pytest.mark.parametrize("where", ["in_an_editor", "in_vs_code"])
def test_an_edit_that_was_committed_in_one_file_is_found_whatever_the_times(author, where, older):
    getattr(author, where)(replace("a = 1", "a = 2"))
    author.commit()
    author.clones()
    os.utime(older, (1000, 1000))
    author.refresh()
    assert both_hold("a = 2")


@pytest.mark.parametrize("restored", [[TWIN], [TWIN, IPYNB], [IPYNB]])
def test_git_restore_undoes_a_refreshed_edit(author, restored):
    author.in_an_editor(replace("a = 1", "a = 2"))
    author.refresh()
    git("restore", *restored)
    author.refresh()
    assert both_hold("a = 1")


@pytest.mark.parametrize("choice", [0, 1])
def test_two_edits_stop_it_and_either_advice_keeps_the_other_one(anywhere, choice):
    edits = ["In the twin.", "In the notebook."]
    anywhere.in_vs_code(append(4, edits[1]))
    anywhere.in_an_editor(append(0, edits[0]))
    before, refused = both(), anywhere.tries_to_refresh()
    assert (refused.exit_code, both()) == (1, before)
    assert changes_in(refused.output) == [f"+{edits[0]}", f"-{edits[1]}"]
    [copy] = copies_named_in(anywhere.follows(advice_in(refused.output)[choice]).output)
    assert both_hold(edits[choice])
    assert edits[1 - choice] in copy.read_text()


@pytest.mark.parametrize(
    "edit",
    [list.pop, list.reverse, replace("a + 1", "(a + 1)"), lambda c: c[1].metadata.tags.clear()],
    ids=["a deletion", "an order", "brackets", "a tag"],
)
def test_an_edit_that_adds_no_word_is_the_ipynbs_own_too(author, edit):
    author.in_vs_code(edit)
    author.in_an_editor(append(0, "In the twin."))
    assert "cannot tell which file" in author.tries_to_refresh().output


def test_text_that_jupytext_would_drop_from_a_twin_is_refused_or_kept(author):
    start = TWIN.read_text()
    TWIN.write_text(start.replace("# %%\n", "# %% A title\n"))
    assert (
        f"{TWIN} would lose the text of its line '# %% A title'" in author.tries_to_refresh().output
    )
    TWIN.write_text(start.replace("#   kernelspec", "#   owner: me\n#   kernelspec"))
    [copy] = copies_named_in(author.refresh())
    assert "owner: me" in copy.read_text()


def test_no_copy_is_made_of_what_is_committed(author):
    author.in_an_editor(replace("middle", "central"))
    assert copies_named_in(author.refresh()) == []
    assert git("status", "--short").stdout.split() == ["M", str(IPYNB), "M", str(TWIN)]


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_an_editor", "in_vs_code"])
def test_a_save_during_the_refresh_is_left_alone(author, where):
    author.meanwhile = lambda: getattr(author, where)(append(0, "Meanwhile."))
    assert "saved meanwhile" in author.tries_to_refresh().output
    author.meanwhile = lambda: author.in_vs_code(run)
    author.refresh()
    assert both_hold("Meanwhile.")


def test_edits_to_different_cells_merge_by_themselves(author):
    assert on_two_branches(author, append(0, "Theirs."), append(4, "Ours."))
    merged = both()
    author.refresh()
    assert both() == merged
    assert both_hold("Theirs.", "Ours.")


@pytest.mark.parametrize("style", ["merge", "diff3"])
@pytest.mark.parametrize("side", [None, "--ours", "--theirs"])
def test_a_conflict_in_the_outputs_is_mended_and_both_pictures_stay(author, style, side):
    def theirs(cells):
        replace("a = 1", "a = 2")(cells)
        paste(0, RED)(cells)

    def ours(cells):
        replace("a + 1", "a + 5")(cells)
        paste(4, BLUE)(cells)

    git("config", "merge.conflictStyle", style)
    assert not on_two_branches(author, theirs, ours)
    assert git("diff", "--name-only", "--diff-filter=U").stdout.split() == [str(IPYNB)]
    if side:
        git("checkout", side, IPYNB)
    author.refresh()
    assert both_hold("a = 2", "a + 5")
    assert pictures_by_cell() == {0: RED, 4: BLUE}


@pytest.mark.parametrize("arguments", [["--in-place"], []], ids=["refresh", "paper"])
@pytest.mark.parametrize("prefix", ["", "# "], ids=["as git left them", "saved as comments"])
def test_conflict_markers_in_a_twin_are_refused_by_file_and_line(author, prefix, arguments):
    assert not on_two_branches(author, replace("middle", "mid"), replace("middle", "central"))
    TWIN.write_text(re.sub(r"(?m)^(?=[<=>]{7})", prefix, TWIN.read_text()))
    before = both()
    with pytest.raises(run_notebooks.click.ClickException) as refusal:
        run_notebooks.main(arguments, standalone_mode=False)
    assert f"notebooks/tiny.py:18: {prefix}<<<<<<< HEAD" in refusal.value.message
    assert f"notebooks/tiny.py:22: {prefix}>>>>>>> other" in refusal.value.message
    assert both() == before


def test_an_edit_that_only_a_conflicted_ipynb_holds_is_shown_and_kept(author):
    on_two_branches(author, replace("a = 1", "a = 2"), replace("a + 1", "a + 5"))
    IPYNB.write_text(IPYNB.read_text().replace("The last words.", "Typed into the JSON."))
    said = author.refresh()
    assert "-Typed into the JSON." in changes_in(said)
    [copy] = copies_named_in(said)
    assert "Typed into the JSON." in copy.read_text()


@pytest.mark.parametrize("damage", ["{", "[]", '{"cells": [1]}'])
def test_a_damaged_ipynb_is_kept_and_rebuilt(author, damage):
    start = both()
    IPYNB.write_text(damage)
    assert "is missing, damaged" in author.tries_to_refresh("tiny", "--keep", "ipynb").output
    [copy] = copies_named_in(author.refresh())
    assert (both(), copy.read_text()) == (start, damage)


@pytest.mark.parametrize("content", [b"", b"# %%\na = 1\n", b"\xff", b"# ---\n# a: [\n# ---\n"])
def test_a_damaged_twin_is_refused_by_name(author, content):
    TWIN.write_bytes(content)
    refused = author.tries_to_refresh()
    assert (refused.exit_code, TWIN.read_bytes()) == (1, content)
    assert str(TWIN) in refused.output


@pytest.mark.parametrize("where", ["in_jupyterlab", "in_vs_code"])
def test_a_picture_follows_its_link_and_is_kept_when_the_link_goes(anywhere, where):
    getattr(anywhere, where)(paste(2, RED))
    anywhere.refresh()
    anywhere.in_an_editor(lambda cells: cells.append(cells.pop(2)))
    anywhere.in_an_editor(replace("The middle words.", "Other text altogether."))
    anywhere.refresh()
    assert pictures_by_cell() == {4: RED}
    anywhere.in_an_editor(list.pop)
    [copy] = copies_named_in(anywhere.refresh())
    assert RED in copy.read_text()


def test_a_link_without_a_picture_is_named(author):
    author.in_an_editor(append(0, "![a map](attachment:map.png)"))
    assert "no picture for attachment:map.png" in author.refresh()
    with pytest.raises(SystemExit, match=r"no picture for attachment:map\.png"):
        book.for_the_site(IPYNB)


@pytest.mark.parametrize("is_committed", [True, False])
def test_a_clone_with_its_own_edit_pulls_a_later_version(author, is_committed):
    git("clone", ".", "../clone")
    author.in_an_editor(replace("a = 1", "a = 1  # Upstream."))
    author.refresh()
    author.commit()
    author.enter("../clone")
    author.in_an_editor(replace("a + 1", "a + 1  # Mine."))
    author.refresh()
    if is_committed:
        author.commit()
    git("pull", "--no-rebase", "--autostash", check=False)
    assert "<<<<<<<" in IPYNB.read_text()
    author.refresh()
    assert both_hold("Upstream.", "Mine.")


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


@pytest.mark.slow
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
