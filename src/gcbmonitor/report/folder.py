"""Put a report's files in the place of the last one's, and lose nothing that it did not write."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from pathlib import Path

from ..atomic import only_writer, write_together
from ..errors import MonitorError

MANIFEST, SET_ASIDE = "report-files.json", "set-aside"


def check_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise MonitorError(f"{out} is a file; the report needs a folder")
    for folder in (out / "figures", out / "tables", out / SET_ASIDE):
        if folder.exists() and not folder.is_dir():
            raise MonitorError(f"{folder} is a file; the report needs a folder of that name")


def replace_report(out: Path, files: Mapping[str, bytes]) -> None:
    """The manifest has a hash of each file written, so that the next run knows its own."""
    hashes = {name: _hash(content) for name, content in files.items()}
    with only_writer(out):
        earlier = _earlier_files(out)
        in_the_way = [name for name in {**earlier, **files} if (out / name).is_file()]
        in_the_way += [MANIFEST] if _manifest(out) is None and (out / MANIFEST).is_file() else []
        aside = {}
        for name in in_the_way:
            content = (out / name).read_bytes()
            if _hash(content) not in (earlier.get(name), hashes.get(name)):
                path = out / SET_ASIDE / name
                aside[path.with_stem(f"{path.stem}-{_hash(content)[:8]}")] = content
        write_together(
            {
                **aside,
                **{out / name: None for name in in_the_way if name not in {*files, MANIFEST}},
                **{out / name: content for name, content in files.items()},
                out / MANIFEST: _listing(hashes),
            }
        )
    if aside:
        names = ", ".join(path.name for path in list(aside)[:3]) + (
            ", ..." if len(aside) > 3 else ""
        )
        warnings.warn(
            "Files that were edited, or that no report is known to have written, were in the way. "
            f"They are now in {out / SET_ASIDE}: {names}",
            stacklevel=3,
        )


def add_to_manifest(out: Path, path: Path) -> None:
    """Record a file that a running notebook has saved, so that the next run knows it too."""
    listed = (_manifest(out) or {}) | {path.relative_to(out).as_posix(): _hash(path.read_bytes())}
    (out / MANIFEST).write_bytes(_listing(listed))


def _listing(hashes: Mapping[str, str]) -> bytes:
    return (json.dumps({"sha256": hashes}, indent=1) + "\n").encode()


def _earlier_files(out: Path) -> dict[str, str]:
    """Return the last run's files and hashes. With no manifest, exhibits count as edited."""
    if (listed := _manifest(out)) is not None:
        return {"report.html": ""} | listed  # nbconvert writes the page, and does not list it
    exhibits = [*out.glob("figures/report_*.p[nd][gf]"), *out.glob("tables/report_*.csv")]
    return {path.relative_to(out).as_posix(): "" for path in exhibits}


def _manifest(out: Path) -> dict[str, str] | None:
    try:
        listed = dict(json.loads((out / MANIFEST).read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
    inside = (
        name for name in listed if not Path(name).is_absolute() and ".." not in Path(name).parts
    )
    return {name: listed[name] for name in inside}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
