"""A valid table reads the same in every layout; a damaged one reads right, or is refused."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import HEADER, as_text, bundled, rows_of, write

from gcbmonitor import MonitorError, read_release

RELEASE = bundled(2024)
PLAIN = [HEADER, *rows_of(RELEASE)]
SHORT = ["year", "fossil", "land_use", "atmosphere", "ocean", "land", "carbonation", "imbalance"]


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def transposed_with_units(rows):
    years, *series = transposed(rows)
    return [
        ["Global totals"],
        ["", "series", "unit", *years[1:]],
        *([n, s[0], "GtCO2/yr", *scaled(s[1:], 3.664)] for n, s in enumerate(series)),
        ["Source: the project"],
    ]


def scaled(values, factor):
    return [factor * value if isinstance(value, float) else value for value in values]


def long(rows):
    labels = list(enumerate(rows[0]))[1:]
    return [["Year", "flux", "value"], *([r[0], n, r[c]] for c, n in labels for r in rows[1:])]


def long_by_year_with_index_and_units(rows):
    cells = sorted(enumerate(long(rows)[1:], start=1700), key=lambda entry: str(entry[1][0]))
    return [
        ["", "release", "variable", "unit", "GCB", "time"],
        *([n, 2024, name, "MtC", *scaled([v], 1000), year] for n, (year, name, v) in cells),
    ]


def historical(rows):
    early = ([year, 0.1, *[""] * (len(rows[0]) - 2)] for year in range(1750, 1959))
    return [rows[0], *early, *rows[1:]]


def with_estimates_first(rows):
    extra = ["ocean (models)", "fossil, other source", "land sink (copy)"]
    body = ([year, *scaled(row[3:4], 1.1), 6.0, row[4], *row] for year, *row in rows[1:])
    return [[rows[0][0], *extra, *rows[0][1:]], *body]


LAYOUTS = [
    list,
    transposed,
    transposed_with_units,
    long,
    long_by_year_with_index_and_units,
    lambda rows: transposed([rows[0], *rows[:0:-1]]),
    historical,
    with_estimates_first,
    lambda rows: long(historical(rows)),
    lambda rows: transposed(historical(rows)),
    lambda rows: long(with_estimates_first(rows)),
]
layouts = st.sampled_from(LAYOUTS)
suffixes = st.sampled_from([".csv", ".csv", ".csv", ".xlsx", ".xls", ".ods"])


def save(name, rows, delimiter=","):
    too_wide_for_xls = name.endswith(".xls") and max(map(len, rows)) > 256
    return write(name + "x" * too_wide_for_xls, rows, delimiter)


def assert_clean(read):
    assert read.year == RELEASE.year
    assert read.fluxes.to_numpy() == pytest.approx(RELEASE.fluxes.to_numpy(), abs=1e-9)


def assert_clean_or_refused(path):
    try:
        read = read_release(path)
    except MonitorError as error:
        assert "\n" not in str(error)
        assert len(str(error)) <= 400
    else:
        assert_clean(read)


def relabelled(layout, *labels):
    """The table with each year under each of these labels."""
    rows = ([label(year), *row] for year, *row in PLAIN[1:] for label in labels)
    return layout([HEADER, *rows])


MIDDLES = {
    "number": lambda year: year + 0.5,
    "comma": "{},50".format,
    "R": "X{}.5".format,
    "date": "{}-07-02 12:00:00".format,
    "numpy": lambda year: f"{year + 0.5:.18e}",
}
PARTS = {
    "a quarter on": [lambda year: year + 0.25],
    "near the middle": [lambda year: year + 0.55],
    "half-years": [int, lambda year: year + 0.5],
    "half of the last": [lambda year: year + 0.5 * (year == 2023)],
    "one odd": [lambda year: year + (0.75 if year == 1990 else 0.5)],
    "months": [f"{{}}.{round(1000 * month / 12):03}".format for month in range(6)],
    "mid-months": [f"{{}}.{round(1000 * (month + 0.5) / 12):03}".format for month in range(6)],
    "named months": [f"{{}}-{month:02}".format for month in range(1, 7)],
    "quarters by date": [f"{{}}-{month:02}-01".format for month in (1, 4, 7, 10)],
}
SHAPES = [list, transposed, long, long_by_year_with_index_and_units]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("middle", MIDDLES.values(), ids=MIDDLES)
@pytest.mark.parametrize("layout", SHAPES)
def test_the_middle_of_a_year_stands_for_it(layout, middle, suffix):
    read = read_release(save(f"budget{suffix}", relabelled(layout, middle)))
    assert_clean(read)
    assert sum("by their middle" in note for note in read.provenance.notes) == 1


@pytest.mark.parametrize("labels", PARTS.values(), ids=PARTS)
@pytest.mark.parametrize("layout", SHAPES[:3])
def test_any_other_part_of_a_year_is_refused_as_one(layout, labels):
    with pytest.raises(MonitorError, match="is only part of a year; the budget needs annual"):
        read_release(save("budget.csv", relabelled(layout, *labels)))


def test_a_mid_year_projection_is_dropped_and_a_flux_sheet_is_read():
    main = [*relabelled(list, MIDDLES["number"]), ["2024.5*", *PLAIN[-1][1:]]]
    ocean = [["year", "GCB", "A"], *([row[0], row[4], row[4] + 0.1] for row in main[1:-1])]
    read = read_release(write("budget.xlsx", {"Budget": main, "Ocean Sink": ocean}))
    assert_clean(read)
    [estimate] = read.estimates
    assert list(estimate.values) == pytest.approx(list(RELEASE.fluxes.ocean + 0.1))


def test_a_side_table_by_mid_years_and_megatonnes_that_look_like_them_change_nothing():
    side = relabelled(list, MIDDLES["number"])
    assert_clean(read_release(write("budget.xlsx", {"Plot": side, "Data": PLAIN})))
    halves = (RELEASE.fluxes * 1000 // 1 + 0.5).reset_index()
    for layout in SHAPES[:3]:
        rows = [["Unit: MtC"], *layout([list(halves), *map(list, halves.itertuples(index=False))])]
        read = read_release(write("budget.csv", rows))
        assert list(read.fluxes.land_use) == pytest.approx(list(halves.land_use / 1000), abs=1e-9)


@pytest.mark.upkeep
@given(layouts, suffixes, st.sampled_from(",;\t"), st.sampled_from([HEADER, SHORT]), st.booleans())
def test_every_layout_reads_the_same(layout, suffix, delimiter, header, projected):
    projection = [[2024, 10.4, 1.1, "", "", "", "", ""]] * projected
    rows = layout([header, *PLAIN[1:], *projection])
    assert_clean(read_release(save(f"budget{suffix}", rows, delimiter)))


@pytest.mark.upkeep
@settings(max_examples=max(settings().max_examples, 120))
@given(
    layouts,
    st.sampled_from([".csv", ".csv", ".csv", ".xlsx"]),
    st.integers(1, len(PLAIN) - 1) | st.just(-1),
    st.integers(0, 7),
    st.sampled_from(["", "x", "#N/A", "#REF!", "1,5", "-", "1e99", 1e300, 5e-324, 0.0, 1990, "²"]),
)
def test_one_damaged_cell(layout, suffix, row, column, value):
    rows = [list(cells) for cells in PLAIN]
    rows[row][column] = value
    assert_clean_or_refused(save(f"budget{suffix}", layout(rows)))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("year", ["", "x"])
def test_the_newest_year_is_never_lost_with_its_label(layout, year):
    with pytest.raises(MonitorError, match=r"holds .*figure.* no year"):
        read_release(write("a.csv", layout([*PLAIN[:-1], [year, *PLAIN[-1][1:]]])))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("layout", [list, transposed, long])
def test_damaged_bytes(layout, suffix):
    whole = write(f"gcb2024{suffix}", layout(PLAIN)).read_bytes()
    generator = np.random.default_rng(0)
    for _ in range(15):
        at, length = generator.integers(len(whole)), generator.integers(1, 60)
        for damaged in (whole[:at], whole[:at] + generator.bytes(length) + whole[at + length :]):
            Path("gcb2024.bin").write_bytes(damaged)
            assert_clean_or_refused("gcb2024.bin")


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(" ".join(map(str, row)) for row in [SHORT, *PLAIN[1:]]),
        "# " + "\n".join(" ".join(map(str, row)) + " " for row in [SHORT, *PLAIN[1:]]),
        "\n".join("".join(f"{cell:>42}" for cell in row) for row in PLAIN),
        "\n".join(" ".join(f'"{c}"' if isinstance(c, str) else str(c) for c in r) for r in PLAIN),
        "\n".join(" ".join(map(str, row)) for row in long([SHORT, *PLAIN[1:]])),
        "\n".join(" ".join(map(str, row)) for row in transposed([SHORT, *PLAIN[1:]])),
    ],
    ids=["plain", "numpy", "aligned", "quoted", "long", "transposed"],
)
def test_space_separated(text):
    Path("a.txt").write_text(text + "\n")
    assert_clean(read_release("a.txt"))


@pytest.mark.parametrize("layout", [list, transposed])
def test_a_gap_between_spaces_cannot_shift_the_figures(layout):
    rows = [[*row[:7], "extra" if row is SHORT else 0.1] for row in [SHORT, *PLAIN[1:]]]
    rows[30][5] = ""
    Path("a.txt").write_text("\n".join(" ".join(map(str, row)) for row in layout(rows)) + "\n")
    with pytest.raises(MonitorError, match="no cell may be empty"):
        read_release("a.txt")


@pytest.mark.parametrize("blank", ["", "NA"])
def test_an_empty_imbalance_column(blank):
    read = read_release(write("a.csv", [HEADER, *([*row[:7], blank] for row in PLAIN[1:])]))
    assert_clean(read)
    assert "holds no figures" in " ".join(read.provenance.notes)


def test_a_remark_marks_a_projection_in_any_layout():
    rows = [*PLAIN, [2024, 10.4, 1.1, 5.9, 3.0, 3.2, 0.2, -0.8]]
    status = [[*row, "projection" if row[0] == 2024 else "observed"] for row in long(rows)]
    assert_clean(read_release(write("a.csv", status)))
    marks = ["status", *[""] * (len(rows) - 2), "projection"]
    assert_clean(read_release(write("b.csv", [*transposed(rows), marks])))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (long(PLAIN) + long(PLAIN)[1:], "rows 2 and 457 both give 'fossil.*for 1959"),
        ([["year", "flux", "a", "b"], *([*r, 2 * r[2]] for r in long(PLAIN)[1:])], "'a'.*'b'"),
        ([r for r in long(PLAIN) if r[:2] != [1990, "land sink"]], "year 1990.*'land sink'.*empty"),
    ],
)
def test_long_tables_that_are_refused(rows, cause):
    with pytest.raises(MonitorError, match=cause):
        read_release(write("a.csv", rows))


TABLE = RELEASE.table()
NET = {"fossil including carbonation": TABLE["fossil"] - TABLE["carbonation"]}
PROJECTED = pd.concat([TABLE, TABLE.iloc[-1:].set_axis([2024])]).rename_axis("year")


def read_text(text):
    Path("table.csv").write_text(text)
    return read_release("table.csv")


@pytest.mark.parametrize(
    "text",
    [
        TABLE.assign(fossil=0.95 * TABLE["fossil"], **NET).to_csv(),
        TABLE.assign(imbalance_5yr=TABLE["imbalance"].rolling(5).mean()).to_csv(),
        (3.664 * TABLE).assign(unit="GtCO2/yr").to_csv(),
        TABLE.T.to_csv(sep="\t", index_label=False),
        TABLE.T.add_prefix("X").to_csv(),
    ],
    ids=["rival fossil", "smoothed imbalance", "unit column", "no corner", "X1959"],
)
def test_tables_from_pandas_and_r(text):
    assert_clean(read_text(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            TABLE.assign(fossil=0.95 * TABLE["fossil"], **NET).drop(columns="imbalance").to_csv(),
            "same quantity",
        ),
        (TABLE.assign(carbonation=0.04 * TABLE["fossil"]).to_csv(), "not the carbonation sink"),
        (TABLE.rename({2023: "2023*"}).to_csv() + "* preliminary\n", "may be a projection"),
        (PROJECTED.assign(projected=PROJECTED.index == 2024).to_csv(), "may be a projection"),
        (PROJECTED.to_csv().replace("\n2024,", "\nProjection\n2024,"), "may be a projection"),
        (PROJECTED.to_csv() + "The last row is a projection\n", "may be a projection"),
        (as_text([*PLAIN[:-1], [*PLAIN[-1][:5], "", PLAIN[-1][6], ""]]), "2023.*is empty"),
    ],
    ids=["rival fossil", "cement", "explained star", "flag", "subheading", "footnote", "one gap"],
)
def test_doubtful_tables_are_refused(text, cause):
    with pytest.raises(MonitorError, match=cause):
        read_text(text)


def test_a_rival_fossil_column_is_not_taken_for_carbonation():
    table = TABLE.assign(fossil=0.95 * TABLE["fossil"], **NET).drop(columns="carbonation")
    read = read_text(table.to_csv())
    assert list(read.imbalance) == pytest.approx(list(RELEASE.imbalance))
    assert not read.fluxes["carbonation"].any()


def test_a_plain_sheet_does_not_outrank_one_in_another_layout():
    older = [HEADER, *rows_of(bundled(2023))]
    assert_clean(
        read_release(write("a.xlsx", {"old": older, "Global Carbon Budget": transposed(PLAIN)}))
    )
    with pytest.raises(MonitorError, match="both hold a budget"):
        read_release(write("b.xlsx", {"old": older, "new": long(PLAIN)}))
