"""Read a Global Carbon Budget release from a file as people have it.

grid (bytes to cells) -> _fractions (1959.5 to 1959) -> header (any layout to one plain, parsed
table) -> rows (the years) -> projection (which to keep) -> figures (in GtC/yr) -> budget
(carbonation, and the sum). flux_sheets then adds a workbook's individual estimates.
"""

import hashlib
import re
from pathlib import Path

from ...arguments import as_path, whole_number
from ...errors import MonitorError
from ..fluxes import AS_IN_ITS_FILE, fingerprint
from ..release import MAY_BE_CUT, Provenance, Release
from ..versions import version_in
from .budget import balanced_fluxes
from .cut_figure import perhaps_cut
from .figures import read_figures
from .flux_sheets import read_estimates
from .grid import printable, read_bytes, sheets_of
from .header import find_table
from .projection import without_projection
from .rows import split_rows, stated_release
from .year_labels import with_whole_years

_LONGEST_ERROR = 390  # the command puts a word before it
# Only a file that cannot be read is held to this, since a table too may open with a bracket.
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[\[{])')
_NO_JSON = "this is JSON, which is not read; save the table as CSV, or use the workbook itself"


def read_release(path: str | Path, release: int | None = None) -> Release:
    """Read a release from an xlsx, xls, ods or delimited text file, and store nothing.

    Args:
        path: The file.
        release: The release's year. By default it comes from the file's name, title and last row.

    Returns:
        A :class:`Release`. Its ``provenance.notes`` list what was dropped, converted or assumed.

    Raises:
        MonitorError: If the file cannot be read with certainty. The message names the place.

    Examples:
        >>> from gcbmonitor import load_release, read_release
        >>> load_release(2025).table().to_csv("budget_2025.csv")
        >>> read_release("budget_2025.csv").last_year
        2024
    """
    found = read_as_it_stands(path, release)
    if cut := next((note for note in found.provenance.notes if note.startswith(MAY_BE_CUT)), ""):
        raise MonitorError(
            f"{printable(found.provenance.source_file, 60)}: it may be truncated, at "
            f"{cut.removeprefix(MAY_BE_CUT)} Get it again or, if it is whole, end its last line"
        )
    return found


def read_as_it_stands(path: str | Path, release: int | None) -> Release:
    """The same, with only a note for a last figure that may be cut, which `add` can confirm."""
    path = as_path(path, "the file")
    name = printable(path.name or str(path))
    notes: list[str] = []
    content = b""
    try:
        content = read_bytes(path)
        sheets = [with_whole_years(sheet) for sheet in sheets_of(content)]
        table = find_table(sheets, notes)
        given = None if release is None else whole_number(release, "the release")
        stated = stated_release(given, path.stem, sheets, table)
        rows = without_projection(table, split_rows(table, stated, notes), stated, notes)
        year = rows[-1].year + 1
        fluxes = balanced_fluxes(read_figures(table, rows, notes), year, notes)
        if cut := perhaps_cut(table, rows):
            notes.append(f"{MAY_BE_CUT}{cut}.")
    except MonitorError as error:
        cause = _NO_JSON if _JSON.match(content) else error
        raise MonitorError(_shortened(f"{printable(name, 60)}: {cause}")) from None
    estimates = tuple(read_estimates(sheets, fluxes, notes))
    fluxes.attrs[AS_IN_ITS_FILE] = fingerprint(fluxes)
    provenance = Provenance(
        version=version_in(path.name),
        source_file=name,
        source_sha256=hashlib.sha256(content).hexdigest(),
        citation=f"Global Carbon Project, Global Carbon Budget {year}.",
        notes=tuple(notes),
    )
    return Release(year, fluxes, provenance, estimates=estimates)


def _shortened(message: str) -> str:
    """Long labels go first, and then the middle, which leaves the place and the advice."""
    if len(message) > _LONGEST_ERROR:
        message = re.sub(r"\('([^']{12})[^']{4,}'\)", r"('\1...')", message)
    tail = _LONGEST_ERROR // 3
    if len(message) > _LONGEST_ERROR:
        message = f"{message[: _LONGEST_ERROR - tail - 5]} ... {message[-tail:]}"
    return message
