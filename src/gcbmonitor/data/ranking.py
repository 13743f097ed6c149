"""Every table that a release has had, in the one order from which all choices are made.

The first table of a version *is* that version. The order is by `Standing`, and within a standing
the data folder comes before the bundled data, and a folder's last table before its others.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from pathlib import Path

from ..errors import MonitorError
from . import stored_format
from .fluxes import fingerprint
from .release import Release
from .versions import UNKNOWN, first_final, in_order

# Up to 2.0.0, `add` gave a table the version that it resembled, with a note that starts like this.
TAKEN_AS = "Taken as version"


def is_inferred(release: Release) -> bool:
    return any(note.startswith(TAKEN_AS) for note in release.provenance.notes)


class Standing(IntEnum):
    STATED = auto()  # the file's name or the user gave its version
    BORROWED = auto()  # 1.3.0 copied it from the bundled data, which may have been mended since
    INFERRED = auto()  # it only looks like a copy of that version
    SET_ASIDE = auto()  # it is kept, and never counts


@dataclass(frozen=True, eq=False)
class Table:
    """A damaged one holds its error, and so is in the way only if it is needed."""

    path: Path
    version: str
    standing: Standing
    content: Release | MonitorError

    @classmethod
    def of(cls, path: Path, content: Release | MonitorError) -> "Table":
        if isinstance(content, MonitorError):
            return cls(path, UNKNOWN, Standing.STATED, content)
        standing = Standing.INFERRED if is_inferred(content) else Standing.STATED
        return cls(path, content.provenance.version, standing, content)

    def open(self) -> Release:
        if isinstance(self.content, MonitorError):
            raise self.content
        return self.content


@dataclass(frozen=True)
class Tables:
    """One release's tables. `recorded` has the version of each table that its provenance names."""

    ranked: list[Table]
    last_added: Table | None
    recorded: dict[str, str]

    def sound(self) -> list[Release]:
        """Those that open, from the one that was added last."""
        tables = sorted(self.ranked, key=lambda table: table is not self.last_added)
        return [table.content for table in tables if isinstance(table.content, Release)]

    def counted(self) -> Table | None:
        """The registration's rule: the first final version, and until then the newest there is."""
        versions = by_version(self.ranked)
        if final := first_final(versions):
            return versions[final]
        if self.last_added and self.last_added.version in versions:
            return [*versions.values()][-1]
        return self.last_added

    def lost_version(self) -> str | None:
        """The first final version on record, if its table is gone."""
        versions = by_version(self.ranked)
        first = first_final([*versions, *self.recorded.values()])
        return None if first in versions else first


def by_version(ranked: Sequence[Table]) -> dict[str, Table]:
    """The first table of each numbered version, lowest version first."""
    first = {t.version: t for t in reversed(ranked) if t.standing is not Standing.SET_ASIDE}
    return {version: first[version] for version in in_order(first)}


def tables_of(year: int, folders: Sequence[Path]) -> Tables:
    """A release's tables in these folders, each of which is laid over the next."""
    tables: list[Table] = []
    last_added, recorded = None, {}
    paths = [stored_format.table_path(folder, year) for folder in folders]
    records = [stored_format.recorded_versions(path) for path in paths]
    for depth, (path, versions) in enumerate(zip(paths, records, strict=True)):
        below = {figures for lower in records[depth + 1 :] for figures in lower}
        found = [*_displaced(path, year, versions, below)]
        if path.exists():
            # A data folder can supply the estimates of a bundled table, and the other way round.
            found.insert(0, _read(path, year, None if last_added else folders))
            if last_added is None:
                last_added, recorded = found[0], versions
        tables += [*found, *_left_in_replaced(path, year, versions, found)]
    return Tables(sorted(tables, key=lambda table: table.standing), last_added, recorded)


def _read(path: Path, year: int, estimates_in: Sequence[Path] | None = None) -> Table:
    try:
        release = stored_format.load(path, path.with_suffix(".json"), year)
    except MonitorError as error:
        return Table.of(path, error)
    name = path.with_suffix(".estimates.json").name
    candidates = [folder / name for folder in estimates_in or [path.parent]]
    return Table.of(path, stored_format.with_estimates(release, candidates))


def _displaced(last: Path, year: int, recorded: dict[str, str], below: set[str]) -> Iterator[Table]:
    for path in sorted(last.parent.glob(f"{last.stem}.v*.csv")):
        table, standing = _read(path, year), Standing.STATED
        if isinstance(table.content, Release):
            # A folder's provenance names every table added to it. If it is gone, ask the bundled.
            figures = fingerprint(table.content.fluxes)
            was_added = figures in recorded if recorded else figures not in below
            standing = Standing.STATED if was_added else Standing.BORROWED
        yield replace(table, version=path.stem.partition(".v")[2], standing=standing)
    for path in sorted(last.parent.glob(f"{last.stem}.kept-*.csv")):
        yield replace(_read(path, year), standing=Standing.SET_ASIDE)


def _left_in_replaced(
    last: Path, year: int, recorded: dict[str, str], others: Iterable[Table]
) -> Iterator[Table]:
    """Up to 1.2.0 a displaced table went to replaced/ alone, so a version may be nowhere else."""

    def age(path: Path) -> tuple[int, float]:
        # The provenance only ever grows, so a later backup has at least as many records.
        return len(stored_format.recorded_versions(path)), path.stat().st_mtime

    backups = last.parent.glob(f"replaced/{last.stem}.estimates-*.json")
    estimates = sorted(backups, key=lambda path: -path.stat().st_size)  # an empty one comes last
    found = []
    for path in sorted(last.parent.glob(f"replaced/{last.stem}-*.csv"), key=age, reverse=True):
        with suppress(MonitorError):
            old = stored_format.load(path, last.with_suffix(".json"), year)
            found.append(Table.of(path, stored_format.with_estimates(old, estimates)))
    at_hand = {fingerprint(table.open().fluxes) for table in found}
    # A copy that was corrected must not stand in for its correction, should that be gone.
    last_copies = {version: figures for figures, version in recorded.items()}
    wanted = {version for version, figures in last_copies.items() if figures in at_hand}
    wanted -= {table.version for table in others}
    for table in found:
        yield table if table.version in wanted else replace(table, standing=Standing.SET_ASIDE)
        wanted.discard(table.version)
