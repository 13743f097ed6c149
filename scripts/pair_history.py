"""How the two files of a pair last agreed: by git, and by a note that is never committed.

Run by itself, it notes each pair that is in step. A copy without git has no other history.
"""

import hashlib
import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

import book
from pair import Lines, Pair

from gcbmonitor.atomic import write_together

NOTES = Path("build/refreshed")


class History:
    def __init__(self, twin: Path) -> None:
        self.committed = [_pair_in(commit, twin) for commit in ("HEAD", "MERGE_HEAD")]
        if not self.committed[0].is_in_step:  # it was committed without a refresh
            self.committed += [_pair_in(commit, twin) for commit in ("HEAD^", "HEAD^2")]
        self._path, self._head = NOTES / f"{twin.stem}.json", _mark(self.committed[0].twin_lines)
        in_git = [_mark(pair.twin_lines) for pair in self.committed if pair.is_in_step]
        try:
            note = json.loads(self._path.read_bytes())
            noted, is_current = note["texts"], note["head"] == self._head
        except (OSError, ValueError, KeyError):
            noted, is_current = [], False
        # Each text that a refresh has written since the pair was committed, the latest first.
        self._refreshed: list[str] = noted if is_current else []
        self._agreed: list[str] = noted[:1] + in_git if is_current else in_git + noted[:1]

    def unchanged(self, texts: Mapping[Path, Lines]) -> Path | None:
        """The file that still stands as the two last agreed, if that can be told."""
        files = {_mark(lines): path for path, lines in texts.items()}
        found = next((files[mark] for mark in self._agreed if mark in files), None)
        # If each holds a text that both once had, git may have put either back: by a stash that
        # was popped after a refresh, or by a checkout since the last one.
        if found and self._refreshed and {*files} <= {self._head, *self._refreshed}:
            was_written = found.stat().st_mtime > self._path.stat().st_mtime
            return None if was_written or self._refreshed[0] == self._head else found
        return found

    def note(self, agreed: Pair) -> dict[Path, bytes]:
        """The file to write, to remember that the pair was in step like this."""
        texts = dict.fromkeys([_mark(agreed.twin_lines), *self._refreshed])
        return {self._path: json.dumps({"head": self._head, "texts": [*texts]}).encode()}


def _mark(lines: Lines) -> str:
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def _pair_in(commit: str, twin: Path) -> Pair:
    """Empty, where there is no git, no repository or no such commit."""
    files = (f"{commit}:./{path.as_posix()}" for path in (twin, twin.with_suffix(".ipynb")))
    try:
        shown = [subprocess.run(["git", "show", each], capture_output=True) for each in files]
    except OSError:
        return Pair(b"", b"")
    return Pair(*(each.stdout for each in shown))


def main() -> None:
    os.chdir(book.ROOT)
    for twin in (Path("notebooks", f"{name}.py") for name in book.NAMES):
        if (pair := Pair.on_disk(twin)).is_in_step:
            write_together(History(twin).note(pair))


if __name__ == "__main__":
    main()
