"""Read the individual estimates on a workbook's flux sheets, by their labels and figures."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import MonitorError
from ..estimates import Estimate
from .grid import Row, Sheet, printable
from .labels import YEAR, meaning
from .numbers import is_fault, loose_number
from .table import MAIN_FLUXES

_ADOPTED = re.compile(r"gcb( adjusted| ?\(.*\))?", re.IGNORECASE)
_NO_ESTIMATE = re.compile(
    r"\b(means?|averages?|median|mm[me]|spread|sd|std|stdev|deviation|sigma|uncertaint\w*|peat|"
    r"min|max|year|minus|diff\w*|adjustments?|corrections?|count|number)\b|[±σ]|"
    r"\b(range|upper|lower|bounds?|anomal\w+|cumulative|land and ocean)\b|^gcb(?! unadjusted)",
    re.IGNORECASE,
)
# A subheading that marks one part of a net flux.
_PART = re.compile(
    r"(?!.*\b(net|total|incl)).*\b(gross|deforest|regrowth|transition|harvest|peat)", re.IGNORECASE
)
_FAMILIES = {
    "bookkeep": "bookkeeping",
    "inversion": "inversion",
    "satellite": "satellite",
    "product": "data product",
    "model": "model",
}
# Release 2019's land sheet is 0.09 from its main sheet. Much more, and it is another budget's.
_LARGEST_MISMATCH = 0.15
_LARGEST_GAP = 15.0


def read_estimates(sheets: list[Sheet], fluxes: pd.DataFrame, notes: list[str]) -> list[Estimate]:
    """A sheet that cannot be read gets a note, and never stands in the release's way."""
    estimates: list[Estimate] = []
    for sheet in sheets:
        flux = meaning(sheet.name)
        if flux is None and _header(sheet):
            notes.append(
                f"No individual estimates were read from sheet '{sheet.name}': its name is no "
                "flux's. If it holds some, give it the name of their flux."
            )
        if flux is None or flux not in MAIN_FLUXES:
            continue
        try:
            if any(each.flux == flux for each in estimates):
                raise MonitorError("an earlier sheet gave that flux's estimates")
            estimates += _of_sheet(sheet, flux, fluxes[flux], notes)
        except MonitorError as error:
            notes.append(f"No individual estimates were read from sheet '{sheet.name}': {error}.")
    return estimates


def _header(sheet: Sheet) -> tuple[int, list[int], list[int]] | None:
    """The index of the first row with the labels Year and GCB, and the columns of each."""
    for place, row in enumerate(sheet.rows):
        if own := [column for column, label in enumerate(row.cells) if _ADOPTED.fullmatch(label)]:
            years = [column for column, label in enumerate(row.cells) if meaning(label) == "year"]
            if years:
                return place, years, own
    return None


def _of_sheet(sheet: Sheet, flux: str, published: pd.Series, notes: list[str]) -> list[Estimate]:
    if sheet.exceeds or sheet.hidden:
        raise MonitorError("it is hidden" if sheet.hidden else "it is damaged or too large")
    if not (located := _header(sheet)):
        raise MonitorError("no header has the columns 'Year' and 'GCB'")
    place, years, own = located
    above, header, below = sheet.rows[:place], sheet.rows[place], sheet.rows[place + 1 :]

    dated = [(YEAR.fullmatch(row[years[0]]), row) for row in below]
    rows = [(int(found["year"].replace(",", "")), row) for found, row in dated if found]
    by_year = dict(rows)
    if len(by_year) < len(rows):
        raise MonitorError("a year appears twice")

    def figures(column: int) -> pd.Series:
        cells = (by_year[year][column] if year in by_year else "" for year in published.index)
        return pd.Series(np.array([*map(loose_number, cells)], dtype=float), published.index)

    adopted = figures(own[0])
    if not (matches := (adopted - published).abs() <= _LARGEST_MISMATCH).all():
        raise MonitorError(f"its GCB column is not the main sheet's, as in {matches.idxmin()}")

    nothing = Row(0, ())
    headings = above[-1] if above and above[-1].number == header.number - 1 else nothing
    parts = below[0] if not dated[0][0] else nothing
    found: dict[Estimate, int] = {}
    heading, left_out = "", []
    for column, label in enumerate(header.cells):
        heading = headings[column] or heading if column > own[0] else ""
        if not label or column in (*years, own[0]):
            continue
        values, name = figures(column), printable(label, 80)
        is_aside = _NO_ESTIMATE.search(label) or heading.lower().startswith("peat")
        if is_aside or _PART.match(parts[column]) or values.isna().all():
            left_out.append(name)
        elif ((values - adopted).abs() > _LARGEST_GAP).any():
            notes.append(f"Left out '{name}' on sheet '{sheet.name}': a figure is implausible.")
        else:
            family = _family(flux, label, heading, above)
            if any((each.family, each.name) == (family, name) for each in found):
                name += f" (column {column + 1})"
            found[Estimate(flux, family, name, values, adopted)] = column

    # Judged with either sign first, so that a helper column cannot decide its family's sign.
    alike = [e for e in found if e.resembles_the_flux or _negated(e).resembles_the_flux]
    upright = dict(zip(alike, _with_one_sign(alike, sheet.name, notes), strict=True))
    kept = {read: used for read, used in upright.items() if used.resembles_the_flux}
    if left_out := left_out + [each.name for each in found if each not in kept]:
        names = ", ".join(f"'{printable(name, 30)}'" for name in left_out)
        notes.append(f"Left out on sheet '{sheet.name}', as no estimates of its flux: {names}.")
    if not kept:
        raise MonitorError("it has none")
    if faults := sum(is_fault(row[found[each]]) for each in kept for row in by_year.values()):
        notes.append(
            f"Sheet '{sheet.name}' has {faults} cells with errors, taken as missing years."
        )
    return list(kept.values())


def _negated(estimate: Estimate) -> Estimate:
    return replace(estimate, values=-estimate.values)


def _with_one_sign(estimates: list[Estimate], sheet: str, notes: list[str]) -> list[Estimate]:
    """Some workbooks give a whole family as uptake where the budget has emissions."""
    upright = {each.family for each in estimates if (each.values * each.adopted).sum() > 0}
    for family in sorted({each.family for each in estimates} - upright):
        notes.append(f"Sheet '{sheet}' has the family '{family}' with its sign reversed; undone.")
    return [e if e.family in upright else _negated(e) for e in estimates]


def _family(flux: str, label: str, heading: str, notes: list[Row]) -> str:
    if "unadjusted" in label.lower():
        return "unadjusted"
    if not heading:
        # The sheet's notes may still say that it comes from an instrument in orbit.
        in_orbit = re.compile(rf"{re.escape(label)}\W+(\w+\W+){{0,3}}(OCO|GOSAT|satellite)", re.I)
        return "satellite" if any(in_orbit.search(" ".join(r.cells)) for r in notes) else "other"
    known = (family for word, family in _FAMILIES.items() if word in heading.lower())
    family = next(known, printable(heading, 40))
    return "vegetation model" if family == "model" and flux.startswith("land") else family
