"""Seeded random sequences of an author's acts, in which no typed text may ever be gone.

For a longer search:  REFRESH_SEEDS=300 .venv/bin/pytest tests/test_refresh_at_random.py
"""

import os
import random
import re
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest
import refresh
import run_notebooks
from author import IPYNB, TWIN, Author, advice_in, copies_named_in, git, paste, run
from tornado.web import HTTPError

SEEDS, ACTS = range(int(os.environ.get("REFRESH_SEEDS", 12))), 30
# Each typed word and each picture is used once. A picture's word is its data.
WORD = re.compile(r"(?:word|pict)\d{4}")
NEITHER, UNKNOWN = "neither", "unknown"

pytestmark = pytest.mark.filterwarnings("ignore::nbformat.warnings.DuplicateCellId")


class TextIsGone(AssertionError):
    pass


def words_in(*paths):
    return {word for path in paths if path.exists() for word in WORD.findall(path.read_text())}


def typed(words):
    return {word for word in words if word.startswith("word")}


def committed_words():
    return set(WORD.findall(git("log", "--all", "--patch", "-m", check=False).stdout))


def has_markers(path):
    return "<<<<<<<" in path.read_text()


class Story:
    """`ahead` is the file that holds every edit, as only a witness of the acts can know.

    `is_plain` says that the files show it too: neither JupyterLab nor git has since written both.
    """

    def __init__(self, author, seed, is_judged=True):
        self.author, self.random, self.is_judged = author, random.Random(seed), is_judged
        self.count, self.ahead, self.ahead_on, self.is_plain = 0, NEITHER, {}, True
        self.acts = {self.save: 4, self.edit_twin: 4, self.edit_ipynb: 3, self.run_ipynb: 2}
        self.acts |= {self.format: 1, self.refresh: 6, self.save_during_a_refresh: 1}
        start = self.random.choice([None, author.clones, author.clones, author.downloads])
        if start:
            start()
        if start == author.downloads:
            author.installs()
        else:
            git("branch", "other")
            self.acts |= {self.commit: 1, self.switch: 3, self.merge: 2, self.pull: 1}
            self.acts |= {self.restore: 1}

    def tell(self):
        for act in self.random.choices(list(self.acts), list(self.acts.values()), k=ACTS):
            print(act.__name__, "after an edit in", self.ahead)
            act()
        self.refresh()

    def new(self, kind):
        self.count += 1
        return f"{kind}{self.count:04}"

    def type_or_delete(self, cells):
        cell, word = self.random.choice(cells), self.new("word")
        line = f"x = [ '{word}' ]" if cell.cell_type == "code" else f"Say {word}."
        old = sorted(typed(WORD.findall(" ".join(each.source for each in cells))))
        how = self.random.choice(["add", "add", "cell", *["retype", "delete"] * bool(old)])
        print(" ", how, word)
        if how == "add":
            cell.source += f"\n{line}"
        elif how == "cell":
            new_cell = getattr(nbformat.v4, f"new_{cell.cell_type}_cell")
            cells.insert(self.random.randint(1, len(cells)), new_cell(line))
        else:
            before, after = (old[-1], word) if how == "retype" else (f".*{old[-1]}.*", "pass")
            for each in cells:
                each.source = re.sub(before, after, each.source)

    def type_or_paste(self, cells):
        if self.random.random() < 0.75:
            return self.type_or_delete(cells)
        cell = self.random.choice([n for n, c in enumerate(cells) if c.cell_type == "markdown"])
        cells[cell].source += f"\nSee {self.new('word')}."
        name = f"image-{self.count}.png" if "image.png" in cells[cell].source else "image.png"
        paste(cell, self.new("pict"), name)(cells)

    def edited(self, path):
        self.ahead = path if self.ahead in (NEITHER, path) else UNKNOWN

    def save(self):
        with suppress(HTTPError):  # JupyterLab opens no pair whose .ipynb is ahead or in conflict
            self.author.in_jupyterlab(self.type_or_paste)
            self.ahead, self.is_plain = NEITHER, False

    def edit_twin(self):
        self.author.in_an_editor(self.type_or_delete)
        self.edited(TWIN)

    def edit_ipynb(self):
        with suppress(ValueError):  # nor does VS Code open one in conflict
            self.author.in_vs_code(self.type_or_paste)
            self.edited(IPYNB)

    def run_ipynb(self):
        with suppress(ValueError):
            self.author.in_vs_code(run)

    def format(self):
        before = TWIN.read_text().split()
        self.author.formats()
        if TWIN.read_text().split() != before:
            self.edited(TWIN)

    def commit(self):
        self.author.commit()
        self.ahead_on[self.branch()] = self.ahead

    def branch(self, wanted=True):
        is_main = git("branch", "--show-current").stdout == "main\n"
        return "main" if is_main == wanted else "other"

    def switch(self):
        self.commit()
        git("checkout", self.branch(wanted=False))
        self.ahead, self.is_plain = self.ahead_on.get(self.branch(), NEITHER), False

    def restore(self):
        git("restore", TWIN, IPYNB)
        self.ahead, self.is_plain = self.ahead_on.get(self.branch(), NEITHER), False

    def merge(self, command=("merge",)):
        self.commit()
        other = self.branch(wanted=False)
        were_in_step = self.ahead == self.ahead_on.get(other, NEITHER) == NEITHER
        git(*command, other, "--no-edit", check=False)
        if has_markers(TWIN):
            self.settle_the_twin()
        self.ahead, self.is_plain = TWIN if were_in_step else UNKNOWN, were_in_step
        if self.random.random() < 0.3:
            git("checkout", self.random.choice(["--ours", "--theirs"]), IPYNB)
        if self.random.random() < 0.7:
            self.refresh()
        self.commit()

    def pull(self):
        self.merge(("pull", "--no-rebase", "."))

    def settle_the_twin(self):
        if self.is_judged:
            refused = self.author.tries_to_refresh()
            assert refused.exit_code == 1
            assert re.search(r"notebooks/tiny\.py:\d+: <<<<<<<", refused.output)
        TWIN.write_text(re.sub(r"(?m)^(<{7}|={7}|>{7}).*\n", "", TWIN.read_text()))

    def save_during_a_refresh(self):
        act, saved = self.random.choice([self.save, self.edit_twin, self.edit_ipynb]), set()

        def meanwhile():
            before = words_in(TWIN, IPYNB)
            act()
            saved.update(words_in(TWIN, IPYNB) - before)

        self.author.meanwhile = meanwhile
        if self.author.tries_to_refresh().exit_code == 0:
            self.ahead = NEITHER
        self.author.meanwhile = None
        if gone := saved - words_in(TWIN, IPYNB):
            raise TextIsGone(gone)

    def refresh(self):
        before, differed = words_in(TWIN, IPYNB), typed(words_in(TWIN)) != typed(words_in(IPYNB))
        wanted = typed(words_in(self.ahead)) if self.ahead in (TWIN, IPYNB) else None
        done = self.author.tries_to_refresh()
        said = done.output
        if advice := advice_in(said):
            done = self.author.follows(self.random.choice(advice))
            said += done.output
        print(said)
        after, kept = words_in(TWIN, IPYNB), words_in(*copies_named_in(said))
        if (gone := before - after - kept) and (gone := gone - committed_words()):
            raise TextIsGone(gone)
        if self.is_judged:
            assert "Took notebooks/tiny." in said or not differed
            self.judge(done, said, wanted)
        self.ahead, self.is_plain = NEITHER, True

    def judge(self, done, said, wanted):
        """Beyond losing nothing: it goes on with the last edit, or says that it cannot tell."""
        assert done.exit_code == 0, done.exception
        assert typed(words_in(TWIN)) == typed(words_in(IPYNB))
        if "cannot tell" in said:
            assert self.ahead == UNKNOWN or (self.ahead != NEITHER and not self.is_plain)
        elif wanted is not None:
            assert typed(words_in(TWIN)) == wanted
        assert "no picture" not in said


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_no_typed_text_is_ever_gone(seed, monkeypatch):
    Story(Author(run_notebooks, monkeypatch), seed).tell()


@pytest.mark.slow
@pytest.mark.parametrize("lost", ["word", "pict"])
def test_the_same_acts_catch_a_refresh_whose_copies_lose_something(lost, monkeypatch, tmp_path):
    copy, mark = refresh._copy, lost.encode()
    monkeypatch.setattr(refresh, "_copy", lambda path, text: copy(path, text.replace(mark, b"")))
    for seed in SEEDS:
        Path(tmp_path, str(seed)).mkdir()
        monkeypatch.chdir(tmp_path / str(seed))
        try:
            Story(Author(run_notebooks, monkeypatch), seed, is_judged=False).tell()
        except TextIsGone as error:
            if lost in str(error):
                return
    pytest.fail("the acts are too tame to lose anything")
