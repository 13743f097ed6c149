"""A right table among the things that people add to it, all built from the budget's own words."""

import random
from pathlib import Path

import numpy as np
import xlwt
from support import HEADER, bundled, rows_of, write

RELEASE = bundled(2024)
ROWS = rows_of(RELEASE)
SHORT = ["year", "fossil", "land_use", "atmosphere", "ocean", "land", "carbonation", "imbalance"]
SYMBOLS = ["t", "EFOS", "ELUC", "GATM", "SOCEAN", "SLAND", "SCEMENT", "BIM"]
WORDS = [*HEADER, *SHORT, *SYMBOLS, "GCB", "decade", "mean", "value", "unit", "GtC/yr", "1960s"]
STRANGERS = ["", "x", "column 3", "total", "Unnamed: 0", "period"]
SHEETS = ["Decades", "Notes", "Summary", "Ocean Sink", "Land", "Chart data", "Historical Budget"]


def words(draw):
    return draw.sample(WORDS, draw.randint(1, 7))


def note(draw):
    return draw.choice([words(draw), [", ".join(words(draw))], ["Note", *words(draw)], []])


def side_table(draw):
    """Never a whole budget, which would be a rival to the right one."""
    header = list(draw.choice([HEADER, SHORT, SYMBOLS]))
    kind = draw.choice(
        ["decades", "no year", "few fluxes", "legend", "turned", "notes", "recent", "long"]
    )
    if kind == "notes":
        return [note(draw) for _ in range(draw.randint(1, 6))]
    if kind == "legend":
        return [[label, draw.choice(WORDS), draw.random()] for label in header]
    if kind == "no year":
        return [row[1:] for row in [header, *ROWS]]
    if kind == "few fluxes":
        kept = [0, *sorted(draw.sample(range(1, 8), draw.randint(1, 4)))]
        return [[row[column] for column in kept] for row in [header, *ROWS]]
    if kind == "recent":
        table = [header, *ROWS[-draw.randint(1, 30) :]]
        return draw.choice([table, [list(row) for row in zip(*table, strict=True)]])
    if kind == "long":
        return [[row[0], header[c], row[c]] for c in range(1, 8) for row in ROWS[-22:]]
    header[0] = draw.choice(["decade", "", "period", "year"])
    style = draw.choice(["{}s", "{0}-{1}"])
    means = [
        [style.format(ROWS[n][0], ROWS[n + 9][0]), *map(float, np.mean(ROWS[n : n + 10], 0)[1:])]
        for n in range(1, 52, 10)
    ]
    table = [header, *means]
    return table if kind == "decades" else [list(row) for row in zip(*table, strict=True)]


def cluttered(seed, folder=Path()):
    """A file with the right table in it, which may have lost a column or a label."""
    draw = random.Random(seed)
    suffix = draw.choice([".csv", ".csv", ".xlsx", ".xlsx", ".xls", ".xls", ".ods"])
    table = [list(row) for row in [draw.choice([HEADER, SHORT, SYMBOLS]), *ROWS]]
    is_whole = draw.random() < 0.7
    if draw.random() < 0.3:
        table = [row[:7] for row in table]
    for _ in range(0 if is_whole else draw.randint(1, 2)):
        column = draw.randrange(len(table[0]))
        if draw.random() < 0.5:
            table = [row[:column] + row[column + 1 :] for row in table]
        else:
            table[0][column] = draw.choice(STRANGERS)
    for _ in range(draw.choice([0, 0, 1, 2])):
        label = draw.choice(["{} uncertainty", "{} share", "{} note", "cumulative {}", "{} + land"])
        label = label.format(draw.choice(WORDS[2:5]))
        fill = draw.choice([draw.random, lambda: draw.choice(WORDS), lambda: ""])
        place = draw.randint(1, len(table[0]))
        for row in table:
            row.insert(place, label if row is table[0] else fill())

    above, below = ([note(draw) for _ in range(draw.choice([0, 0, 1, 3]))] for _ in "ab")
    if suffix in (".xls", ".xlsx") and draw.random() < 0.3:
        formula = 'IF(A2>3000,A2,"")'
        cell = xlwt.Formula(formula) if suffix == ".xls" else f"={formula}"
        below.insert(0, [cell if draw.random() < 0.7 else "" for _ in table[0]])
    if draw.random() < 0.15:
        draw.choice([above, below]).extend([[], *side_table(draw), []])
    sheets = [(draw.choice(["Global Carbon Budget", "Sheet1"]), above + table + below)]
    for name in draw.sample(SHEETS, draw.choice([0, 1, 1, 3])):
        sheets.insert(draw.randint(0, len(sheets)), (name, side_table(draw)))
    path = folder / f"{draw.choice(['gcb2024', 'budget'])} no{seed:o}x{suffix}"
    return write(path, above + table + below if suffix == ".csv" else dict(sheets))


def is_right(fluxes, notes):
    """Right, or right but for a carbonation column that is gone, which a note must then say."""
    expected = RELEASE.fluxes.to_numpy()
    if np.shape(fluxes) != expected.shape:
        return False
    columns = 5 if any("no carbonation column" in note for note in notes) else 6
    return np.allclose(np.array(fluxes)[:, :columns], expected[:, :columns], rtol=0, atol=1e-9)
