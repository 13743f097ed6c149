"""The releases at hand: a data folder laid over the bundled ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..arguments import as_flag, as_path, whole_number
from ..atomic import has_leftovers, only_writer, write_together
from ..errors import MonitorError
from ..locations import BUNDLED_DATA, checkout_data_above, data_at_hand
from . import adding, estimates, stored_format
from .doubts import confirmed, unstated_facts
from .ranking import Tables, by_version, tables_of
from .release import Release
from .versions import parse_version


def data_folder(data_dir: str | Path | None) -> Path:
    return data_at_hand() if data_dir is None else as_path(data_dir, "the data folder")


def _laid_over_the_bundled(folder: Path) -> list[Path]:
    """It depends on the folder alone, so a report's kernel finds the same from anywhere."""
    if folder.is_dir() and folder.resolve() == BUNDLED_DATA:
        return [folder]
    checkouts = checkout_data_above(folder)
    return [folder, *(_laid_over_the_bundled(checkouts) if checkouts else [BUNDLED_DATA])]


class StoredReleases(Mapping[int, Release]):
    """Releases by year. Each is read when first asked for, so a report never opens a later one."""

    def __init__(self, data_dir: str | Path | None = None) -> None:
        folder = data_folder(data_dir)
        if data_dir is not None and not folder.is_dir():
            raise MonitorError(f"there is no data folder {folder}")
        self.folder = folder.absolute()
        self._folders = _laid_over_the_bundled(self.folder)
        self._years = {year for each in self._folders for year in stored_format.stored_years(each)}
        self._read: dict[int, Tables] = {}

    def __getitem__(self, year: int) -> Release:
        if year not in self or (table := self.tables(year).last_added) is None:
            raise KeyError(year)
        return table.open()

    def __contains__(self, year: object) -> bool:
        return year in self._years

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._years))

    def __len__(self) -> int:
        return len(self._years)

    def sound(self) -> list[Release]:
        """Those that open, oldest first."""
        tables = (self.tables(year).last_added for year in self)
        return [each.content for each in tables if each and isinstance(each.content, Release)]

    def tables(self, year: int) -> Tables:
        if year not in self._read:
            self._read[year] = tables_of(int(year), self._folders)
        return self._read[year]

    def counted(self, year: int) -> tuple[Release, str | None]:
        """The second watch's table, and a version that it should have had, if that is gone."""
        last, tables = self[year], self.tables(year)
        counted = table.open() if (table := tables.counted()) else last
        is_last = counted.provenance.version == last.provenance.version
        is_last &= counted.fluxes.equals(last.fluxes)
        return last if is_last else counted, tables.lost_version()


def releases_beside(data_dir: str | Path | None) -> StoredReleases:
    """What an added release joins. Its folder need not exist yet."""
    folders = _laid_over_the_bundled(data_folder(data_dir))
    return StoredReleases(next(filter(Path.is_dir, folders), BUNDLED_DATA))


def choose_year(releases: Mapping[int, Release], release: int | None) -> int:
    """The year asked for, or else the newest."""
    if not releases:
        raise MonitorError("there are no releases")
    year = max(releases) if release is None else whole_number(release, "the release")
    if year not in releases:
        known = ", ".join(map(str, sorted(releases)))
        raise MonitorError(f"unknown release {year}; the releases at hand are {known}")
    return year


def load_release(
    release: int | None = None, data_dir: str | Path | None = None, *, version: str | None = None
) -> Release:
    """Return a stored release.

    Args:
        release: The release's year; by default the newest.
        data_dir: A folder of releases, which take the place of bundled ones of the same year. By
            default it is the nearest ``data`` that holds releases, from the current folder upward.
        version: A version that the release has had, such as ``"0.1"``; by default the one that
            was added last.

    Returns:
        A :class:`Release`.

    Raises:
        MonitorError: If the folder, the release or the version is not there, or is damaged.

    Examples:
        >>> from gcbmonitor import load_release
        >>> round(float(load_release(2025, version="1.0").imbalance[2024]), 2)
        -1.69
    """
    releases = StoredReleases(data_dir)
    year = choose_year(releases, release)
    if version is None:
        return releases[year]
    versions, wanted = by_version(releases.tables(year).ranked), parse_version(version)
    if wanted in versions:
        return versions[wanted].open()
    last = releases[year]  # if it is damaged, that may be the cause
    known = ", ".join(versions) or "none with a number"
    raise MonitorError(f"release {last.year} has no version {wanted}; it has {known}")


@dataclass(frozen=True)
class Addition:
    """What `add_release` did. A path is None where that file did not have to be written."""

    release: Release
    path: Path | None
    replaced: bool
    stored_version: str
    estimates_path: Path | None = None
    displaced: Release | None = None
    set_aside: tuple[Path, ...] = ()
    # The figures were at hand, but only `replace` would record the version that was stated.
    is_version_pending: bool = False
    # The figures were at hand with a doubt, and have now been confirmed.
    confirms_stored: bool = False


def add_release(
    path: str | Path,
    release: int | None = None,
    data_dir: str | Path | None = None,
    *,
    replace: bool = False,
    version: str | None = None,
    confirm: bool = False,
) -> Addition:
    """Read a file as :func:`read_release` does, and store it in the data folder.

    Figures that are already stored are left alone, but they gain a workbook's individual
    estimates if they had none. If another process is adding to the folder, this one waits for it.

    Args:
        path: The file.
        release: The release's year, if neither the file's name nor its title gives it.
        data_dir: The data folder, as for :func:`load_release`. It is created if need be.
        replace: Whether to store other figures for a release that is already known. The earlier
            table is kept beside the new one.
        version: The data's version, such as ``"1.0"``, in place of any in the file's name. A
            version 0.x is preliminary.
        confirm: Whether to store the file despite a doubt, such as a figure that looks mistyped
            or a year that nothing states. What was confirmed is recorded with the release.

    Returns:
        An object with ``release``, ``replaced``, and the ``path`` of the table and the
        ``estimates_path``, each None if it was not written.

    Raises:
        MonitorError: If the file is refused, raises a doubt that is not confirmed, or needs
            ``replace``. Nothing is stored then, and the message gives the cure.

    Examples:
        >>> from gcbmonitor import add_release, load_release
        >>> load_release(2017).table().round(3).to_csv("budget.csv")
        >>> add_release("budget.csv", 2017, "my-data", version="1.4", replace=True).path.name
        'release-2017.csv'
    """
    from .reading import read_as_it_stands

    path = as_path(path, "the file")
    replace, confirm = as_flag(replace, "replace"), as_flag(confirm, "confirm")
    new = read_as_it_stands(path, release)
    folder = data_folder(data_dir)
    if folder.exists() and not folder.is_dir():
        raise MonitorError(f"{folder} is a file; the data folder must be a folder")
    addition, files = _plan(new, path, folder, replace, version, confirm)
    if files or has_leftovers(folder):  # so a refusal, or an idle add, needs no write access
        with only_writer(folder):
            addition, files = _plan(new, path, folder, replace, version, confirm)
            write_together(files)
    return addition


def _plan(
    new: Release, source: Path, folder: Path, replace: bool, version: str | None, confirm: bool
) -> tuple[Addition, dict[Path, bytes]]:
    folders = _laid_over_the_bundled(folder)
    tables = tables_of(new.year, folders)
    others = releases_beside(folder).sound()
    last, old = tables.last_added, None
    if last and (isinstance(last.content, Release) or not replace):  # replacing mends a damaged one
        old = last.open()
    notes_of_its_file, new = new.provenance.notes, adding.as_stored(new, source, version, tables)
    beside = estimates.estimates_path(folder, new.year)
    if old and adding.has_same_figures(new, old):
        is_pending = adding.states_a_new_version(new, tables)
        same_source = new.provenance.source_sha256 == old.provenance.source_sha256
        if not replace or (same_source and not is_pending):
            is_news = estimates.records(new.estimates) != estimates.records(old.estimates)
            supplies = bool(new.estimates) and is_news and (replace or not old.estimates)
            vouched_for = confirmed(old, others, confirm)
            files = {} if vouched_for is old else adding.files_to_store(vouched_for, tables, folder)
            files |= stored_format.estimate_files(new, old, beside) if supplies else {}
            return Addition(
                new,
                None,
                replaced=False,
                stored_version=old.provenance.version,
                estimates_path=beside if supplies else None,
                is_version_pending=is_pending,
                confirms_stored=vouched_for is not old,
            ), files
    elif old and not replace:
        raise adding.refusal(new, old)

    new = adding.with_credit(new, tables)
    new = confirmed(new, others, confirm, unstated_facts(new, notes_of_its_file))
    files = adding.files_to_store(new, tables, folder)
    # Written even if empty, so that the estimates of a replaced release go with it.
    if new.estimates or any(estimates.estimates_path(f, new.year).exists() for f in folders):
        files |= stored_format.estimate_files(new, new, beside)
    return Addition(
        new,
        stored_format.table_path(folder, new.year),
        replaced=last is not None,
        stored_version=new.provenance.version,
        estimates_path=beside if new.estimates else None,
        displaced=old,
        set_aside=tuple(path for path in files if path.match("*.kept-*.csv")),
    ), files
