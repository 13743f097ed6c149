"""Replace a set of files so that a failure or an interruption leaves the earlier ones whole."""

import os
import re
import secrets
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import SoftFileLock, Timeout

from .errors import MonitorError

_PATIENCE = 30  # seconds; writing takes well under one
_LOCK = ".gcbmonitor.lock"
_TEMPORARY = re.compile(r"\..+\.[0-9a-f]{8}\.(new|old)")


@contextmanager
def only_writer(folder: Path) -> Iterator[None]:
    """Wait for any other writer of this folder, and clear what a killed one has left there."""
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(SoftFileLock(folder / _LOCK, timeout=_PATIENCE))
            for path in leftovers(folder):
                if path.name != _LOCK:
                    path.unlink(missing_ok=True)
        except Timeout:
            raise MonitorError(
                f"another gcb-monitor is writing in {folder}; try again, or if none is, delete "
                f"{_LOCK} there"
            ) from None
        except OSError as error:
            raise MonitorError(f"cannot write in {folder}: {error.strerror or error}") from None
        yield


def leftovers(folder: Path) -> list[Path]:
    """The lock and the temporary files in a folder and its subfolders."""
    hidden = [*folder.glob(".*"), *folder.glob("*/.*")]
    return [path for path in hidden if path == folder / _LOCK or _is_temporary(path, folder)]


def _is_temporary(path: Path, folder: Path) -> bool:
    # A subfolder with a lock of its own belongs to another writer.
    is_ours = path.parent == folder or not (path.parent / _LOCK).exists()
    return is_ours and bool(_TEMPORARY.fullmatch(path.name))


def write_together(contents: Mapping[Path, bytes | None]) -> None:
    """Write every file beside its place, then rename them in order; undo it all on an error.

    None deletes a file. One that is replaced keeps its permissions, and so does a copy of it.
    Only a kill between two renames can leave old and new files side by side, each of them whole.
    """
    token = secrets.token_hex(4)
    new = {path: path.with_name(f".{path.name}.{token}.new") for path in contents}
    old = {path: path.with_name(f".{path.name}.{token}.old") for path in contents}
    modes: dict[Path | bytes, int] = {}
    begun: list[Path] = []
    try:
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
            if content is None:
                path.unlink(missing_ok=True)
            else:
                new[path].replace(path)
    except BaseException as error:
        for done in reversed([each for each in begun if not new[each].exists()]):
            if old[done].exists():
                old[done].replace(done)
            else:
                done.unlink(missing_ok=True)
        if isinstance(error, OSError):
            raise MonitorError(f"cannot write {path}: {error.strerror or error}") from None
        raise
    finally:
        for leftover in (*new.values(), *old.values()):
            with suppress(OSError):
                leftover.unlink()


def _write(path: Path, content: bytes, mode: int | None) -> None:
    path.touch(0o666 if mode is None else 0o600, exist_ok=False)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if mode is not None:
        with suppress(OSError):  # some file systems have no permissions
            path.chmod(mode)
