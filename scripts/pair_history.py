"""A pair's earlier states: the commits, and a note of the last refresh that is never committed.

Run by itself, it notes each pair that is in step. A copy without git has no other history.
"""

import io
import json
import os
import subprocess
from pathlib import Path

import book
from pair import Pair

from gcbmonitor.atomic import write_together

NOTES = Path("build/refreshed")
_DEPTH = 30  # commits that changed the pair
_UNPACKING = 5  # seconds


class History:
    def __init__(self, twin: Path, now: Pair) -> None:
        ours = _commits(twin, "HEAD")
        # Other branches and the stash hold the far side of a merge.
        others = [each for each in _commits(twin, "--all", "--reflog") if each not in ours]
        self.committed = _pairs_in(twin, ours + others)
        self.head = self.committed[0] if ours else None
        in_step = next((pair for pair in self.committed[: len(ours)] if pair.is_in_step), None)
        noted, noted_after = _read_note(twin)
        if noted_after != ours[:1]:
            both = [in_step, noted]
        elif self.head and self.head.has_the_text_of(now):
            both = [in_step]  # `git restore` has undone the refresh
        else:
            both = [noted, in_step]
        # The states in which the two files last agreed, the later one first.
        self.agreed = [pair for pair in both if pair]
        self.everything = self.agreed + self.committed


def is_as_unpacked(path: Path) -> bool:
    """Whether a file is as old as the rest of a downloaded archive."""
    return abs(path.stat().st_mtime - Path("pyproject.toml").stat().st_mtime) < _UNPACKING


def note(twin: Path, pair: Pair) -> dict[Path, bytes]:
    """The file to write, to remember that the pair was in step like this."""
    texts = {"twin": pair.twin.decode(), "ipynb": pair.ipynb.decode()}
    content = json.dumps(texts | {"after": _commits(twin, "HEAD")[:1]})
    return {NOTES / f"{twin.stem}.json": content.encode()}


def _read_note(twin: Path) -> tuple[Pair | None, list[str]]:
    try:
        noted = json.loads((NOTES / f"{twin.stem}.json").read_bytes())
        return Pair(noted["twin"].encode(), noted["ipynb"].encode()), noted["after"]
    except (OSError, ValueError, KeyError):
        return None, []


def _git(*arguments: str, stdin: str = "") -> bytes:
    """Nothing, where there is no git or no repository."""
    try:
        return subprocess.run(["git", *arguments], input=stdin.encode(), capture_output=True).stdout
    except OSError:
        return b""


def _files(twin: Path) -> list[str]:
    return [twin.as_posix(), twin.with_suffix(".ipynb").as_posix()]


def _commits(twin: Path, *tips: str) -> list[str]:
    newest_first = ["rev-list", "--date-order", "--full-history", f"--max-count={_DEPTH}"]
    return _git(*newest_first, *tips, "--", *_files(twin)).decode().split()


def _pairs_in(twin: Path, commits: list[str]) -> list[Pair]:
    wanted = "".join(f"{commit}:./{file}\n" for commit in commits for file in _files(twin))
    answer = io.BytesIO(_git("cat-file", "--batch=%(objectsize)", stdin=wanted))

    def next_file() -> bytes:
        size = answer.readline().strip()  # or else "NAME missing"
        return answer.read(int(size) + 1)[:-1] if size.isdigit() else b""

    return [Pair(next_file(), next_file()) for _ in commits]


def main() -> None:
    os.chdir(book.ROOT)
    for twin in (Path("notebooks", f"{name}.py") for name in book.NAMES):
        if (pair := Pair.on_disk(twin)).is_in_step:
            write_together(note(twin, pair))


if __name__ == "__main__":
    main()
