"""An author at work on a book of one tiny chapter, in the current folder, with no kernel."""

import base64
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import jupytext.cli
import nbformat
from click.testing import CliRunner
from jupytext import TextFileContentsManager
from support import ROOT

TWIN, IPYNB = Path("notebooks/tiny.py"), Path("notebooks/tiny.ipynb")
TINY = """\
# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A tiny chapter
#
# The first words.

# %% tags=["parameters"]
a = 1

# %% [markdown]
# The middle words.

# %%
b = a + 1
b

# %% [markdown]
# The last words.
"""


def append(cell, line):
    def edit(cells):
        cells[cell].source += f"\n{line}"

    return edit


def replace(old, new):
    def edit(cells):
        assert any(old in cell.source for cell in cells)
        for cell in cells:
            cell.source = cell.source.replace(old, new)

    return edit


def paste(cell, picture, name="image.png", kind="image/png"):
    def edit(cells):
        cells[cell].source += f"\n![a picture](attachment:{name})"
        cells[cell].setdefault("attachments", {})
        cells[cell].attachments[name] = {kind: picture}

    return edit


def png(content):
    return base64.b64encode(content).decode()


def run(cells):
    """As in a real chapter, each output hangs on all the code before it."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    for count, cell in enumerate(code, start=1):
        shown = str(sum(sum(each.source.encode()) for each in code[:count]))
        cell.execution_count = count
        cell.outputs = [nbformat.v4.new_output("display_data", {"text/plain": shown})]


def git(*arguments, check=True):
    done = subprocess.run(["git", *map(str, arguments)], capture_output=True, text=True)
    assert not (check and done.returncode), done.stderr
    return done


class Author:
    def __init__(self, runner, monkeypatch):
        self.runner, self.monkeypatch, self.meanwhile = runner, monkeypatch, None
        monkeypatch.setattr(runner, "execute", self._execute)
        monkeypatch.setattr(runner.book, "NAMES", ["tiny"])
        monkeypatch.setenv("JUPYTER_DATA_DIR", str(Path("jupyter").resolve()))
        monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        for role in ("AUTHOR", "COMMITTER"):
            monkeypatch.setenv(f"GIT_{role}_NAME", "author")
            monkeypatch.setenv(f"GIT_{role}_EMAIL", "")
        Path("book/notebooks").mkdir(parents=True)
        self.enter("book")
        for name in ("pyproject.toml", ".gitignore", ".gitattributes"):
            shutil.copy(ROOT / name, name)
        TWIN.write_text(TINY)
        self.refresh()
        git("init", "--initial-branch=main")
        self.commit()

    def enter(self, folder):
        self.monkeypatch.chdir(folder)
        self.monkeypatch.setattr(self.runner.book, "ROOT", Path.cwd())

    def _execute(self, source, *_):
        notebook = nbformat.reads(nbformat.writes(source), 4)
        run(notebook.cells)
        for index, cell in enumerate(notebook.cells):
            cell.id = f"cell-{index}"
        if self.meanwhile:
            self.meanwhile()
        return notebook

    def wait_a_minute(self):
        for path in (TWIN, IPYNB, Path("pyproject.toml")):
            if path.exists():
                os.utime(path, ns=(0, path.stat().st_mtime_ns - 60 * 10**9))

    def in_jupyterlab(self, edit):
        self.wait_a_minute()
        lab = TextFileContentsManager(root_dir=str(Path.cwd()))
        opened = lab.get(IPYNB.as_posix())
        edit(opened["content"].cells)
        lab.save(opened, IPYNB.as_posix())

    def in_vs_code(self, edit):
        """It writes the .ipynb alone, and names the kernel after the environment."""
        self.wait_a_minute()
        notebook = nbformat.v4.to_notebook(json.loads(IPYNB.read_bytes()))
        edit(notebook.cells)
        notebook.metadata.kernelspec.display_name = ".venv"
        IPYNB.write_text(f"{nbformat.v4.writes(notebook)}\n")

    def in_an_editor(self, edit):
        self.wait_a_minute()
        notebook = jupytext.read(TWIN)
        edit(notebook.cells)
        TWIN.write_text(self.runner.book.twin_text(notebook))

    def commit(self, *paths):
        git("add", *paths or ["--all"])
        git("commit", "--allow-empty", "--message=Edit")

    def tries_to_refresh(self, *arguments):
        self.wait_a_minute()
        return CliRunner().invoke(self.runner.main, ["--in-place", *arguments])

    def refresh(self, *arguments):
        done = self.tries_to_refresh(*arguments)
        assert done.exit_code == 0, (done.output, done.exception)
        return done.output


def copies_named_in(message):
    return [Path(name) for name in re.findall(r"notebooks/replaced/[\w.-]+\w", message)]
