"""A release on disk: release-YYYY.csv for the figures, release-YYYY.json for their provenance.

The JSON keeps a record for every table that the release has had, under a fingerprint of the
figures. It is written first, so whichever table a crash leaves behind still finds its record.
The optional release-YYYY.estimates.json names that fingerprint too, and counts for no other table.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import MonitorError
from ..locations import BUNDLED_DATA
from . import estimates
from .fluxes import AS_STORED, FLUXES, fingerprint
from .release import Provenance, Release
from .versions import UNKNOWN

FORMAT = 1
DAMAGED_ESTIMATES = "cannot be read; add the workbook again to restore the estimates"


class BrokenProvenance(MonitorError):
    """A JSON file that an edit has spoilt. Its table may be perfectly good."""

    @classmethod
    def of(cls, path: Path, cause: str) -> "BrokenProvenance":
        return cls(
            f"{path} {cause}. Mend it in a text editor; failing that, delete it and add the "
            "source again with --replace"
        )


def table_path(folder: Path, year: int) -> Path:
    return folder / f"release-{year}.csv"


def stored_years(folder: Path) -> list[int]:
    names = (re.fullmatch(r"release-(\d{4})\.csv", path.name) for path in folder.glob("*.csv"))
    return [int(name[1]) for name in names if name]


def load(path: Path, sidecar: Path, year: int) -> Release:
    """The table at `path`, with the provenance that `sidecar` records for its figures."""
    records = _records(sidecar, strict=True)
    origin = "bundled" if sidecar.parent.resolve() == BUNDLED_DATA else "data folder"
    try:
        # Python's own float() gives back exactly the number that was written.
        table = pd.read_csv(path, index_col="year", converters=dict.fromkeys(FLUXES, float))
        figures = fingerprint(table)
        record = records[figures]
        table.attrs[AS_STORED] = figures
        if lacking := [field.name for field in fields(Provenance) if field.name not in record]:
            raise BrokenProvenance.of(sidecar, f'lacks "{lacking[0]}" in the record of its table')
        provenance = {field.name: record[field.name] for field in fields(Provenance)}
        notes = tuple(map(str, provenance.pop("notes")))
        text = {name: str(value) for name, value in provenance.items()}
        return Release(year, table[FLUXES].astype(float), Provenance(**text, notes=notes), origin)
    except BrokenProvenance:
        raise
    except (OSError, ValueError, KeyError, TypeError):
        raise MonitorError(
            f"{path} does not match its provenance in {sidecar.name}: one of them is edited, "
            "damaged or missing; store the source again with `gcb-monitor add FILE --replace`"
        ) from None


def recorded_versions(table: Path) -> dict[str, str]:
    """By fingerprint, whether or not those tables are still there."""
    try:
        records = _records(table.with_suffix(".json")).items()
    except MonitorError:
        return {}  # opening the table says why
    return {key: str(each.get("version", UNKNOWN)) for key, each in records if type(each) is dict}


def with_estimates(release: Release, paths: list[Path]) -> Release:
    """The release with the first estimates file that belongs to its figures."""
    for path in paths:
        try:
            found = estimates.decode(path.read_bytes(), fingerprint(release.fluxes))
        except FileNotFoundError:
            continue
        except (OSError, ValueError):
            note = f"{path.name} {DAMAGED_ESTIMATES}."
            notes = (*release.provenance.notes, note)
            return replace(release, provenance=replace(release.provenance, notes=notes))
        if found is not None:
            return replace(release, estimates=found)
    return release


def estimate_files(source: Release, owner: Release, path: Path) -> dict[Path, bytes]:
    """Return the files that store `source`'s estimates for `owner`, and back up earlier ones."""
    origin = f"{source.provenance.source_file} (SHA-256 {source.provenance.source_sha256})"
    files = {}
    if path.is_file():
        files[path.parent / "replaced" / f"{_stamped(path)}.json"] = path.read_bytes()
    return files | {path: estimates.encode(source.estimates, fingerprint(owner.fluxes), origin)}


def files_whole(release: Release, path: Path) -> dict[Path, bytes]:
    """The same under any name, with its estimates. The table comes last, and completes it."""
    if not release.estimates:
        return table_files(release, path)
    beside = estimate_files(release, release, path.with_suffix(".estimates.json"))
    return beside | table_files(release, path)


def files_as_they_are(table: Path, path: Path) -> dict[Path, bytes]:
    """The same for a table that does not open."""
    return {
        path.with_suffix(suffix): table.with_suffix(suffix).read_bytes()
        for suffix in (".estimates.json", ".json", ".csv")
        if table.with_suffix(suffix).is_file()
    }


def table_files(release: Release, path: Path, earlier: Iterable[Release] = ()) -> dict[Path, bytes]:
    """What to write, in order, to store a release. A table that it replaces is backed up.

    The `earlier` tables get their records back, should the provenance have lost them.
    """
    sidecar = path.with_suffix(".json")
    files = {}
    if path.is_file():
        for old in filter(Path.is_file, (path, sidecar)):
            files[path.parent / "replaced" / f"{_stamped(path)}{old.suffix}"] = old.read_bytes()
    records = _records(sidecar)
    for each in earlier:
        records.setdefault(fingerprint(each.fluxes), asdict(each.provenance))
    records[fingerprint(release.fluxes)] = asdict(release.provenance)
    document = {"format": FORMAT, "release": release.year, "unit": "GtC/yr", "tables": records}
    files[sidecar] = (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode()
    files[path] = release.to_csv().encode()
    return files


def _stamped(path: Path) -> str:
    return f"{path.stem}-{short_hash(path)}"


def short_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:8]


def _records(path: Path, strict: bool = False) -> dict[str, Any]:
    """None if the file is missing. A broken one is an error only if `strict`."""
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
        version = document["format"]
        if version == FORMAT:
            return dict(document["tables"])
    except OSError:
        return {}
    except (ValueError, KeyError, TypeError) as error:
        if strict:
            raise BrokenProvenance.of(path, _what_is_broken(error)) from None
        return {}
    raise MonitorError(
        f"{path} is in stored format {version}, and this gcbmonitor reads format {FORMAT}; "
        "upgrade gcbmonitor"
    )


def _what_is_broken(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        return (
            f"is not valid JSON at line {error.lineno}, column {error.colno}; look there for a "
            "stray or missing quote, comma or line break"
        )
    if isinstance(error, UnicodeDecodeError):
        line = error.object.count(b"\n", 0, error.start) + 1
        return f"is not saved as UTF-8, as line {line} shows"
    return 'lacks its "format" or its "tables"'
