"""Releases and files for the tests, made from the project's own data."""

import csv
import re
import shutil
import zipfile
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import odf.opendocument
import odf.table
import odf.text
import openpyxl
import pandas as pd
import xlwt

from gcbmonitor import Release, add_release, load_release
from gcbmonitor.atomic import write_together
from gcbmonitor.data import stored_format
from gcbmonitor.data.fluxes import AS_STORED, fingerprint
from gcbmonitor.locations import BUNDLED_DATA, REPORT_NOTEBOOK
from gcbmonitor.worlds.observed import FITTED_VERSIONS

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
# A user's copy of 2.0.0's report notebook, less its outputs. It is never regenerated.
SAVED_BY_200 = ROOT / "tests/compatibility/report-2.0.0.ipynb"

HEADER = [
    "Year",
    "fossil emissions excluding carbonation",
    "land-use change emissions",
    "atmospheric growth",
    "ocean sink",
    "land sink",
    "cement carbonation sink",
    "budget imbalance",
]


def bundled(year):
    """In the version that the tests' figures come from, whichever has been added since."""
    return load_release(year, BUNDLED_DATA, version=FITTED_VERSIONS.get(year))


def add_confirmed(*arguments, **options):
    """For tests of the store, whose made-up releases copy their past."""
    return add_release(*arguments, confirm=True, **options)


def as_stored_unchecked(year, fluxes):
    """A table that an earlier version let in."""
    fluxes = fluxes.copy()
    fluxes.attrs[AS_STORED] = fingerprint(fluxes)
    return Release(year, fluxes)


def store_unchecked(release, folder=Path("data")):
    """With its provenance and estimates, and none of the checks of `add`."""
    write_together(
        stored_format.files_whole(release, stored_format.table_path(folder, release.year))
    )


def bundled_up_to_2026():
    """A copy of the bundled data, in which no real release meets a made-up one."""
    later = shutil.ignore_patterns("release-202[7-9]*", "release-20[3-9]*", "replaced")
    return Path(shutil.copytree(BUNDLED_DATA, "bundled", ignore=later)).resolve()


def rows_of(release):
    return [[year, *map(float, row)] for year, row in release.table().iterrows()]


def file_of(release, name="budget.csv"):
    return write(name, [HEADER, *rows_of(release)])


def with_figure(release, flux, year, value):
    fluxes = release.fluxes.copy()
    fluxes.loc[year, flux] = value
    return Release(release.year, fluxes)


def revised(release, seed=0):
    """With the small revisions that a real release has, so that it is no copy."""
    fluxes = release.fluxes.copy()
    noise = np.random.default_rng(seed).standard_normal((len(fluxes), 3))
    fluxes[["land_use", "ocean", "land"]] += 0.08 * noise
    return Release(release.year, fluxes)


def with_imbalance(imbalance):
    """A release whose imbalance, from 1959 on, is this series."""
    index = pd.RangeIndex(1959, 1959 + len(imbalance), name="year")
    others = {"land_use": 1.5, "atmosphere": 3.5, "ocean": 2.0, "land": 2.0, "carbonation": 0.0}
    return Release(index.stop, pd.DataFrame({"fossil": 6 + np.array(imbalance), **others}, index))


def shifted(release, amount):
    return Release(release.year, release.fluxes.assign(fossil=release.fluxes["fossil"] + amount))


def following(release, imbalance):
    """The next release, with nothing revised and this imbalance in its new year."""
    fluxes = release.fluxes.copy()
    fluxes.loc[release.year] = fluxes.iloc[-1]
    fluxes.loc[release.year, "land"] += release.imbalance.iloc[-1] - imbalance
    return Release(release.year + 1, fluxes)


def as_text(rows, delimiter=",", newline="\n"):
    # csv quotes only the line breaks that its own terminator has, so that one must have both.
    lines = []
    csv.writer(SimpleNamespace(write=lines.append), delimiter=delimiter).writerows(rows)
    return "".join(line.removesuffix("\r\n") + newline for line in lines)


def write(name, rows, delimiter=",", encoding="utf-8", newline="\n"):
    """Write rows, or a dict of sheets, in the format that the name's ending asks for."""
    path = Path(name)
    sheets = rows if isinstance(rows, dict) else {"Sheet1": rows}
    if path.suffix in _WORKBOOKS:
        _WORKBOOKS[path.suffix](path, sheets)
    else:
        path.write_bytes(as_text(rows, delimiter, newline).encode(encoding))
    return path


def _xlsx(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    book.save(str(path))


def _ods(path, sheets):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = odf.table.Table(name=name)
        for row in rows:
            line = odf.table.TableRow()
            for value in row or [""]:
                kind = {"valuetype": "float", "value": value}
                cell = odf.table.TableCell(
                    **({"valuetype": "string"} if isinstance(value, str) else kind)
                )
                cell.addElement(odf.text.P(text=str(value)))
                line.addElement(cell)
            table.addElement(line)
        book.spreadsheet.addElement(table)
    book.save(str(path))


_WORKBOOKS = {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}


def rewrite(path, *changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            for pattern, replacement in changes:
                text = re.sub(pattern, replacement, text)
            archive.writestr(name, text)
    return path


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def made_up_future(last_release, hidden=lambda years: 0, offset=None, seed=0):
    """Releases from 2027 on, each revising the last, with `hidden(years)` GtC/yr unreported.

    `offset` replaces the baseline mean of release 2026.
    """
    generator = np.random.default_rng(seed)
    newest = bundled(2026)
    history = newest.fluxes.reindex(pd.RangeIndex(1959, last_release, name="year"), method="ffill")
    mean = newest.imbalance.loc[:2019].mean()
    surprises = 0.6 * generator.standard_normal(last_release - 2026)
    history.loc[2026:, "atmosphere"] += newest.imbalance.iloc[-1] - mean + surprises
    history["land"] -= 0 if offset is None else offset - mean
    history["fossil"] -= hidden(history.index.to_numpy())
    for year in range(2027, last_release + 1):
        fluxes = history.loc[: year - 1].copy()
        fluxes[["land_use", "ocean", "land"]] += 0.08 * generator.standard_normal((len(fluxes), 3))
        yield Release(year, fluxes)


def after_steep_cuts(last_release, made=0.65):
    """Reported emissions fall by 7% a year from 2026, and the air shows the share `made`."""
    for release in made_up_future(last_release):
        fluxes = release.fluxes.copy()
        cut = fluxes.fossil * (1 - 0.93 ** np.clip(fluxes.index.to_numpy() - 2025, 0, None))
        fluxes["fossil"] -= cut
        fluxes["atmosphere"] -= made * cut
        yield Release(release.year, fluxes)


def two_cells(*more, path="mine.ipynb", before=()):
    """The report's parameters and its set-up, and then these cells. A text is a code cell."""
    notebook = nbformat.read(REPORT_NOTEBOOK, 4)
    parameters, set_up = [cell for cell in notebook.cells if cell.cell_type == "code"][:2]
    cells = [parameters, *before, set_up, *more]
    notebook.cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
    Path(path).parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)
    return Path(path).resolve()
