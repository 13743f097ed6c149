"""The releases at hand: a data folder laid over the bundled ones."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..atomic import write_together
from ..design import whole_number
from ..errors import MonitorError, refuse_table
from ..locations import BUNDLED_DATA
from ..locations import DEFAULT_DATA_DIR as DEFAULT_DATA_DIR
from . import estimates, stored_format
from .release import Release
from .revisions import is_copy


def _data_folder(data_dir: str | Path | None) -> Path:
    refuse_table(data_dir, "the data folder")
    return DEFAULT_DATA_DIR if data_dir is None else Path(data_dir).expanduser()


class StoredReleases(Mapping[int, Release]):
    """Releases by year. Each is read when first asked for, so a report never opens a later one."""

    def __init__(self, data_dir: str | Path | None = None) -> None:
        folder = _data_folder(data_dir)
        if data_dir is not None and not folder.is_dir():
            raise MonitorError(f"there is no data folder {folder}")
        self._folders = dict.fromkeys(stored_format.stored_years(folder), folder)
        for year in stored_format.stored_years(BUNDLED_DATA):
            self._folders.setdefault(year, BUNDLED_DATA)
        self._folder = folder
        self._loaded: dict[int, Release] = {}

    def __getitem__(self, year: int) -> Release:
        if year not in self._loaded:
            folder = self._folders[year]
            origin = "bundled" if folder.resolve() == BUNDLED_DATA else "data folder"
            release = stored_format.load(folder, year, origin)
            self._loaded[year] = stored_format.with_estimates(release, [self._folder, BUNDLED_DATA])
        return self._loaded[year]

    def __contains__(self, year: object) -> bool:
        return year in self._folders

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._folders))

    def __len__(self) -> int:
        return len(self._folders)


def releases_beside(data_dir: str | Path | None) -> StoredReleases:
    """What an added release joins. Its folder need not exist yet."""
    folder = _data_folder(data_dir)
    return StoredReleases(folder if folder.is_dir() else BUNDLED_DATA)


def choose_year(releases: Mapping[int, Release], release: int | None) -> int:
    """The year asked for, or else the newest."""
    if not releases:
        raise MonitorError("there are no releases")
    year = max(releases) if release is None else whole_number(release, "the release")
    if year not in releases:
        known = ", ".join(map(str, sorted(releases)))
        raise MonitorError(f"unknown release {year}; the releases at hand are {known}")
    return year


def load_release(release: int | None = None, data_dir: str | Path | None = None) -> Release:
    """A stored release, by default the newest.

    Args:
        release: The release's year.
        data_dir: A folder whose releases are laid over the bundled ones. By default it is
            ``data`` under the current folder, if there is one.
    """
    releases = StoredReleases(data_dir)
    return releases[choose_year(releases, release)]


@dataclass(frozen=True)
class Addition:
    """What `add_release` did. A path is None where that file did not have to be written."""

    release: Release
    path: Path | None
    replaced: bool
    stored_version: str
    estimates_path: Path | None = None


def add_release(
    path: str | Path,
    release: int | None = None,
    data_dir: str | Path | None = None,
    *,
    replace: bool = False,
    version: str | None = None,
) -> Addition:
    """Read a file as :func:`read_release` does, and store it in the data folder.

    Figures that are already at hand are left alone, but gain a workbook's individual estimates
    if they had none. Other figures for a known release need
    ``replace=True``; a table that they overwrite is kept in the subfolder ``replaced``.

    ``version``, such as ``"0.1"``, overrides the one in the file's name; 0.x is preliminary. With
    neither, a copy of a known release keeps that release's version.

    Returns:
        An object with ``release``, ``replaced``, and the ``path`` of the table and the
        ``estimates_path``, each None if it was not written.
    """
    from .reading import read_release  # the workbook libraries are slow to import

    new = read_release(path, release)
    folder = _data_folder(data_dir)
    if folder.exists() and not folder.is_dir():
        raise MonitorError(f"{folder} is a file; the data folder must be a folder")
    at_hand = releases_beside(folder)
    known = new.year in at_hand
    new = _with_version(new, version, folder)
    beside = estimates.estimates_path(folder, new.year)
    if known and _is_stored_already(new, at_hand, replace):
        old = at_hand[new.year]
        is_news = estimates.records(new.estimates) != estimates.records(old.estimates)
        supplies = bool(new.estimates) and is_news and (replace or not old.estimates)
        if supplies:
            write_together(stored_format.estimate_files(new, old, folder))
        return Addition(new, None, False, old.provenance.version, beside if supplies else None)
    files = stored_format.files_for(new, folder)
    # Written even if empty, so that the estimates of a replaced release go with it.
    if (
        new.estimates
        or beside.exists()
        or estimates.estimates_path(BUNDLED_DATA, new.year).exists()
    ):
        files |= stored_format.estimate_files(new, new, folder)
    write_together(files)
    table = stored_format.table_path(folder, new.year)
    return Addition(new, table, known, new.provenance.version, beside if new.estimates else None)


def _with_version(new: Release, given: str | None, folder: Path) -> Release:
    version, notes = new.provenance.version, new.provenance.notes
    if given is not None:
        if not (found := re.fullmatch(r"v?(\d+\.\d+)", str(given).strip(), re.IGNORECASE)):
            raise MonitorError(f"a version looks like 0.1 or 1.0, not {given!r}")
        version = found[1]
    elif version == "unknown":
        version = _version_of_a_copy(new, folder)
        notes += (
            "The version is unknown, so no verdict can warn if it is preliminary; "
            "`add --version` records it."
            if version == "unknown"
            else f"Taken as version {version}, since its figures agree with that version's.",
        )
    provenance = dataclasses.replace(new.provenance, version=version, notes=notes)
    return dataclasses.replace(new, provenance=provenance)


def _version_of_a_copy(new: Release, folder: Path) -> str:
    """That of the stored or bundled table whose figures it has, or of one that was replaced."""
    versions = []
    for place in (folder, BUNDLED_DATA):
        with suppress(MonitorError):
            old = stored_format.load(place, new.year, "")
            versions += [old.provenance.version] * is_copy(new, old)
    with suppress(MonitorError):
        versions.append(stored_format.recorded_version(new, folder))
    return next((version for version in versions if version != "unknown"), "unknown")


def _is_stored_already(new: Release, at_hand: StoredReleases, replace: bool) -> bool:
    try:
        old = at_hand[new.year]
    except MonitorError:
        if replace:
            return False  # replacing is how a damaged copy is mended
        raise
    gaps = (new.table() - old.table()).abs()
    if np.all(gaps.to_numpy() < 1e-9):
        same_source = new.provenance.source_sha256 == old.provenance.source_sha256
        same_version = new.provenance.version in ("unknown", old.provenance.version)
        return not replace or (same_source and same_version)
    if replace:
        return False
    year = gaps.max(axis=1).idxmax()
    raise MonitorError(
        f"release {new.year} is already known with other figures (by up to "
        f"{gaps.loc[year].max():.2g} GtC/yr, in {year}); pass --replace to store these instead, "
        "which can change past terms of the statistic, and so past verdicts"
        + "".join(f". {note.rstrip('.')}" for note in new.provenance.notes)
    )
