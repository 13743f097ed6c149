"""What adding a release writes, so that it takes its place among the tables and none is lost."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import MonitorError
from . import stored_format
from .ranking import TAKEN_AS, Standing, Table, Tables, by_version, is_inferred
from .release import Release
from .revisions import FINEST_ROUNDING, changed_figures
from .versions import UNKNOWN, parse_version

# Stored releases may hold these notes. A stated version makes them untrue.
_OF_NO_VERSION = TAKEN_AS, "The version is unknown"


def as_stored(new: Release, source: Path, version: str | None, tables: Tables) -> Release:
    """Return the release with its stated version, and with its record if it is a stored file."""
    stated = new.provenance.version if version is None else parse_version(version)
    for table in tables.ranked:
        if isinstance(old := table.content, Release) and table.path.resolve() == source.resolve():
            if stated == UNKNOWN and table is tables.last_added:
                return old
            notes = tuple(n for n in old.provenance.notes if not n.startswith(_OF_NO_VERSION))
            kept = replace(old.provenance, notes=notes)
            new = replace(new, provenance=kept, estimates=old.estimates)
    return replace(new, provenance=replace(new.provenance, version=stated))


def with_credit(new: Release, tables: Tables) -> Release:
    """Citation and licence belong to the release. A verification is of one file alone."""
    kept, earlier = new.provenance, [old.provenance for old in tables.sound()]
    if earlier:
        kept = replace(kept, citation=earlier[0].citation, licence=earlier[0].licence)
    if same := [old for old in earlier if old.source_sha256 == kept.source_sha256]:
        kept = replace(kept, verification=same[0].verification)
    return replace(new, provenance=kept)


def states_a_new_version(new: Release, tables: Tables) -> bool:
    """Whether it states a version for which the table added last does not already stand."""
    if new.provenance.version == UNKNOWN or is_inferred(new):
        return False
    table = by_version(tables.ranked).get(new.provenance.version)
    return not (table and table is tables.last_added and table.standing is Standing.STATED)


def has_same_figures(new: Release, old: Release) -> bool:
    return bool(np.all((new.fluxes - old.fluxes).abs().to_numpy() < FINEST_ROUNDING))


def refusal(new: Release, old: Release) -> MonitorError:
    gaps = (new.table() - old.table()).abs().max(axis=1)
    known = f"release {new.year} is already known (version {old.provenance.version})"
    largest = f"by up to {gaps.max():.2g} GtC/yr, in {gaps.idxmax()}"
    if not changed_figures(new, old):
        return MonitorError(
            f"{known}, and these figures differ from it only by rounding ({largest}); "
            "if they are the more exact ones, or a new version, pass --replace"
        )
    return MonitorError(
        f"{known} with other figures ({largest}); pass --replace to store these instead, which "
        "can change past terms of the statistic. If you meant another release, "
        "`gcb-monitor read` shows how the file was read"
    )


def files_to_store(new: Release, tables: Tables, folder: Path) -> dict[Path, bytes]:
    """In an order that a kill can cut anywhere. Bundled tables stay where they are."""
    added = Table.of(stored_format.table_path(folder, new.year), new)
    own = [table for table in tables.ranked if table.path.parent in (folder, folder / "replaced")]
    ranked = [*tables.ranked, added] if is_inferred(new) else [added, *tables.ranked]
    places = {added.path: added}
    for version, table in by_version(ranked).items():
        path = added.path.with_suffix(f".v{version}.csv")
        if table in own or (table is added and path.exists()):
            places[path] = table

    # First what is displaced, then the new table, and last the version's file that it corrects.
    files, corrected = _files_to_set_aside(own, places, added.path), {}
    for path, table in places.items():
        if table.path == path:
            continue
        if table is added:
            corrected = stored_format.files_whole(new, path)
        else:
            files |= stored_format.files_whole(table.open(), path)
    stated = [table.content for table in own if table.standing is Standing.STATED]
    on_record = [each for each in stated if isinstance(each, Release)]
    return files | stored_format.table_files(new, added.path, on_record) | corrected


def _files_to_set_aside(
    own: list[Table], places: dict[Path, Table], last: Path
) -> dict[Path, bytes]:
    """Keep each table whose figures would otherwise be in replaced/ alone, which git ignores."""
    staying = [t for t in own if t.path.parent == last.parent and t.path not in places]
    staying += places.values()
    held = {_figures(table) for table in staying}
    files: dict[Path, bytes] = {}
    for table in (table for table in own if table not in staying):
        if isinstance(table.content, stored_format.BrokenProvenance):
            raise table.content  # it holds someone's edits, and the versions on record
        figures = _figures(table)
        path = last.with_suffix(f".kept-{stored_format.short_hash(table.path)}.csv")
        if figures not in held and not path.exists():
            held.add(figures)
            files |= (
                stored_format.files_whole(table.content, path)
                if isinstance(table.content, Release)
                else stored_format.files_as_they_are(table.path, path)
            )
    return files


def _figures(table: Table) -> str:
    if isinstance(table.content, Release):
        return table.content.to_csv()
    return table.path.read_text(encoding="utf-8", errors="replace")
