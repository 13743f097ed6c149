"""Replace a set of files so that a failure or an interruption leaves the earlier ones whole.

Each write keeps its temporary files in one private folder, together with a list of them. Only the
files on such a list are ever cleared away.
"""

import errno
import json
import os
import secrets
import shutil
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import SoftFileLock, Timeout

from .errors import MonitorError

_PATIENCE = 30  # seconds; writing takes well under one
_LOCK, _PRIVATE, _LIST = ".gcbmonitor.lock", ".gcbmonitor-", "temporary-files.json"


@contextmanager
def only_writer(folder: Path) -> Iterator[None]:
    """Wait for any other writer of this folder, and clear what a killed one has left there."""
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(SoftFileLock(folder / _LOCK, timeout=_PATIENCE))
        except Timeout:
            raise MonitorError(
                f"another gcb-monitor is writing in {folder}; try again, or if none is, delete "
                f"{_LOCK} there"
            ) from None
        except OSError as error:
            raise MonitorError(f"cannot write in {folder}: {error.strerror or error}") from None
        for listing in folder.glob(f"{_PRIVATE}*/{_LIST}"):
            _clear(listing.parent)
        yield


def has_leftovers(folder: Path) -> bool:
    """Say whether a writer's lock or temporary files are in this folder."""
    return (folder / _LOCK).exists() or any(folder.glob(f"{_PRIVATE}*/{_LIST}"))


def _clear(private: Path) -> None:
    """Delete the files on a private folder's list, and the folder if that empties it."""
    with suppress(OSError, ValueError, TypeError):
        listed = {*json.loads((private / _LIST).read_bytes())}
        if not private.is_symlink():
            for path in [*(p for p in private.iterdir() if p.name in listed), private / _LIST]:
                path.unlink()
    with suppress(OSError):
        private.rmdir()


def write_together(contents: Mapping[Path, bytes | None]) -> None:
    """Write every file into a private folder, then move them into place in order.

    None deletes a file. One that is replaced keeps its permissions, and so does a copy of it.
    An error undoes it all. Only a kill between two moves can leave old and new files side by side.
    """
    if not contents:
        return
    top = Path(os.path.commonpath([path.parent for path in contents]))
    path = private = top / f"{_PRIVATE}{secrets.token_hex(4)}"
    new = {each: private / f"new-{n}" for n, each in enumerate(contents)}
    old = {each: private / f"old-{n}-{each.name}" for n, each in enumerate(contents)}
    modes: dict[Path | bytes, int] = {}
    begun: list[Path] = []
    try:
        private.mkdir(parents=True)
        (private / _LIST).write_text(json.dumps([p.name for p in (*new.values(), *old.values())]))
        for path in filter(Path.exists, contents):
            earlier = path.read_bytes()
            modes[path] = modes[earlier] = stat.S_IMODE(path.stat().st_mode)
            _write(old[path], earlier, modes[path])
        for path, content in contents.items():
            if content is not None:
                path.parent.mkdir(parents=True, exist_ok=True)
                _write(new[path], content, modes.get(path, modes.get(content)))
        for path, content in contents.items():
            begun.append(path)
            _move(None if content is None else new[path], path)
    except BaseException as error:
        done = [p for p in begun if not (p if contents[p] is None else new[p]).exists()]
        _restore({each: old[each] for each in reversed(done)}, private)
        if isinstance(error, OSError):
            raise MonitorError(f"cannot write {path}: {error.strerror or error}") from None
        raise
    finally:
        _clear(private)


def _restore(backups: Mapping[Path, Path], private: Path) -> None:
    """Put back every file that can be put back. If one cannot, keep its backup for good."""
    stuck = []
    for path, backup in backups.items():
        try:
            _move(backup if backup.exists() else None, path)
        except OSError:
            stuck.append(str(path))
    if stuck:
        (private / _LIST).unlink()
        raise MonitorError(
            f"writing failed, and {', '.join(stuck)} could not be put back as it was. Close any "
            f"program that has it open, and try again. Its earlier content is kept in {private}"
        )


def _move(source: Path | None, target: Path) -> None:
    """Put `source` in the place of `target`, or delete `target` if there is no source."""
    if source is None:
        target.unlink(missing_ok=True)
        return
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:  # a subfolder may be a link to another disk
            raise
        shutil.move(source, target)


def _write(path: Path, content: bytes, mode: int | None) -> None:
    path.touch(0o666 if mode is None else 0o600, exist_ok=False)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if mode is not None:
        with suppress(OSError):  # some file systems have no permissions
            path.chmod(mode)
