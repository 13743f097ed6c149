"""Files that must read as the clean table does."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import HEADER, as_text, bundled, following, rows_of, write

from gcbmonitor import read_release

RELEASE = bundled(2024)
ROWS = rows_of(RELEASE)
NET = "fossil emissions including carbonation"
HEADERS = [
    HEADER,
    ["year", "fossil", "land_use", "atmosphere", "ocean", "land", "carbonation", "imbalance"],
    ["t", "E_FF", "E_LUC", "G_ATM", "S_OCN", "S_LND", "S_C", "B_IM"],
    ["Year", "EFOS", "ELUC", "GATM", "SOCEAN", "SLAND", "SCEMENT", "BIM"],
    ["Year", *(f"${s}$" for s in (r"E_t^\textrm{FF}", "E_t^{LUC}", "G_t^{ATM}", "S_t^{OCN}")),
     "$S_t^{LND}$", "$S_t^C$", "$B_t^{IM}$"],
    ["Year", "Fossil-Fuel-And-Industry", "LandUseChangeEmissions", "Atmospheric.Growth",
     "Ocean Sink (GtC/yr)", "Terrestrial sink", "Cement-Carbonation-Sink", "Budget\nImbalance"],
]  # fmt: skip


def assert_reads(path, note="", expected=RELEASE, tolerance=1e-9, **arguments):
    read = read_release(path, **arguments)
    assert read.year == expected.year
    assert read.fluxes.to_numpy() == pytest.approx(expected.fluxes.to_numpy(), abs=tolerance)
    assert note in " ".join(read.provenance.notes)


def scaled(factor, style="{}"):
    return [[year, *(style.format(factor * value) for value in row)] for year, *row in ROWS]


@pytest.mark.upkeep
@settings(max_examples=max(settings().max_examples, 150))
@given(
    suffix=st.sampled_from([".csv", ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"]),
    header=st.sampled_from(HEADERS),
    restyle=st.sampled_from([str, str.upper, lambda label: f"  {label.replace(' ', '  ')}\xa0"]),
    order=st.permutations(range(10)),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    number=st.sampled_from(["float", "comma", "minus", "exponent"]),
    above=st.sampled_from([[], [["# année, ±5%"], []], [["", "All values in GtC/yr"], ["Note"]]]),
    below=st.sampled_from([[], [[], ["* Source: the project, 2024"]], [[""] * 10] * 20]),
    projection=st.sampled_from([None, "starred", "partial", "zero"]),
    newest_first=st.booleans(),
)
def test_random_forms(
    suffix, header, restyle, order, delimiter, encoding, newline, number, above, below,
    projection, newest_first,
):  # fmt: skip
    def cell(value):
        if not isinstance(value, float) or number == "float":
            return value
        minus = "–" if encoding == "cp1252" else "−"
        forms = {"comma": (".", ","), "minus": ("-", minus)}
        return repr(value).replace(*forms[number]) if number in forms else f"{value:.15e}"

    last = {
        "starred": [["2024*", 10.4, 1.1, 5.9, 3.0, 3.2, 0.2, -0.8]],
        "partial": [[2024, 10.4, 1.1, "", "", "", "", ""]],
        "zero": [[2024, 10.4, 1.1, 5.9, 3.0, 2.4, 0.2, 0.0]],
    }.get(projection, [])
    body = [[*map(cell, row), cell(0.4), "ok"] for row in ROWS + last]
    labels = [*(restyle(label) if "$" not in label else label for label in header)]
    if header is HEADERS[-1]:
        labels = list(header)  # capitals would hide where its words start
    table = [[*labels, "ocean sink uncertainty", "remark"], *body[:: -1 if newest_first else 1]]
    rows = above + [[row[column] for column in order] for row in table] + below
    path = write(f"budget{suffix}", rows, delimiter, encoding, newline)
    assert_reads(path, "projection" if projection else "")


def test_its_own_output():
    Path("own.csv").write_text(RELEASE.to_csv())
    assert read_release("own.csv").to_csv() == RELEASE.to_csv()


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_the_sheet_is_found_beside_a_historical_one(suffix):
    historical = [HEADER, *([year, 1, 1, 1, 1, 1, 0, -1] for year in range(1750, 2024))]
    sheets = {"Summary": [["About"]], "Historical Budget": historical, "Mine": [HEADER, *ROWS]}
    assert_reads(write(f"book{suffix}", sheets))


def test_the_content_decides_the_format_and_not_the_name():
    assert_reads(write("book.xlsx", [HEADER, *ROWS]).rename("book.csv"))
    assert_reads(write("text.csv", [HEADER, *ROWS]).rename("text.xls"))


@pytest.mark.parametrize(
    "above",
    ['# a 5" note\n', "sep=,\n", f"# columns: {', '.join(HEADERS[1])}\n", '"A title\n', "# "],
)
def test_odd_lines_above_the_header(above):
    Path("odd.csv").write_text(above + as_text([HEADER, *ROWS]))
    assert_reads("odd.csv")


def test_summary_rows_are_ignored_with_a_note():
    assert_reads(write("a.csv", [HEADER, *ROWS, ["Mean", *ROWS[0][1:]]]), "'Mean'")


@pytest.mark.parametrize("label", [NET, "fossil (net of carbonation)", "E_FF"])
def test_carbonation_is_not_subtracted_twice(label):
    rows = [[row[0], row[1] - row[6], *row[2:]] for row in ROWS]
    assert_reads(write("a.csv", [["Year", label, *HEADER[2:]], *rows]), "added back")


@pytest.mark.parametrize(
    ("label", "is_net"),
    [
        ("fossil incl. carbonation, excl. bunkers", True),
        ("fossil (carbonation subtracted)", True),
        ("EFOS w/ cement uptake", True),
        ("fossil w/o carbonation", False),
        ("fossil, not including carbonation", False),
        ("Fossil incl. cement production, carbonation separate", False),
    ],
)
def test_the_label_alone_decides_on_carbonation_where_there_is_no_imbalance(label, is_net):
    rows = [[row[0], row[1] - is_net * row[6], *row[2:7]] for row in ROWS]
    assert_reads(write("a.csv", [["Year", label, *HEADER[2:6], "cement uptake"], *rows]))


def test_naming_the_project_or_citing_it_marks_no_projection():
    rows = [[*HEADER, "source"], *([*row, "Global Carbon Project"] for row in ROWS)]
    citation = ["Source: Friedlingstein et al.", "Earth Syst. Sci. Data", 17, "965-1039", 2025]
    assert_reads(write("a.csv", [*rows, citation]))


def test_a_projection_that_closes_to_single_precision():
    projection = [2024, 10.400001, 1.1, 5.9, 3.0, 2.4, 0.2, 1e-6]
    assert_reads(write("a.csv", [HEADER, *ROWS, projection]), "0 by construction")


def test_exports_from_r_and_numpy():
    assert_reads(write("r.tsv", [HEADER, *([n, *row] for n, row in enumerate(ROWS))], "\t"))
    assert_reads(write("index.tsv", [HEADER[1:], *ROWS], "\t"))
    assert_reads(write("numpy.csv", [HEADER, *([f"{v:.18e}" for v in row] for row in ROWS)]))


def test_an_amount_quoted_in_a_note_declares_no_unit():
    assert_reads(write("a.csv", [["Emissions in 2023 were 37.8 GtCO2"], HEADER, *ROWS]))


def test_both_fossil_columns_with_and_without_carbonation():
    rows = [[*HEADER, NET], *([*row, row[1] - row[6]] for row in ROWS)]
    assert_reads(write("a.csv", rows))
    assert_reads(write("b.csv", [row[:6] + row[7:] for row in rows]), "difference")


def test_net_fossil_alone_keeps_the_imbalance():
    rows = [["Year", NET, *HEADER[2:6]], *([r[0], r[1] - r[6], *r[2:6]] for r in ROWS)]
    read = read_release(write("a.csv", rows))
    assert list(read.imbalance) == pytest.approx(list(RELEASE.imbalance))
    assert not read.fluxes["carbonation"].any()


def test_without_an_imbalance_column_it_is_computed_and_a_projection_is_still_seen():
    rows = [row[:7] for row in [HEADER, *ROWS]]
    assert_reads(write("a.csv", rows), "no imbalance column")
    projection = [2024, 10.401, 1.1, 5.9, 3.0, 2.4, 0.2]
    assert_reads(write("b.csv", [*rows, projection]), "0 by construction")


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        ([["In GtCO₂ per year. Divide by 3.664 for GtC."], HEADER, *scaled(3.664)], "GtCO2"),
        ([["billion tonnes of CO2"], ["1 GtC = 3.664 GtCO2"], HEADER, *scaled(3.664)], "GtCO2"),
        ([["Year", *(f"{label} [MtC/yr]" for label in HEADER[1:])], *scaled(1000)], "MtC"),
        ([["Unit = GtCO2"], HEADER, *scaled(3.664)], "GtCO2"),
        ([HEADER, ["", *["Mt CO2"] * 7], *scaled(3664)], "MtCO2"),
        ([HEADER, *scaled(1000, "{:,.8f}"), ["Unit: TgC"]], "MtC"),
        ([["year", *(f"{label}_GtCO2" for label in HEADERS[1][1:])], *scaled(3.664)], "GtCO2"),
    ],
)  # fmt: skip
def test_stated_units_are_converted(rows, unit):
    assert_reads(write("a.csv", rows), f"from {unit} to GtC")


def test_whole_megatonnes_with_thousands_separators():
    assert_reads(write("a.csv", [["MtC"], HEADER, *scaled(1000, "{:,.0f}")]), tolerance=5.1e-4)


@pytest.mark.parametrize(("style", "tolerance"), [("{:.2f}", 0.0051), ("{:.4g}", 0.0051)])
def test_rounded_figures_close_to_their_own_rounding(style, tolerance):
    assert_reads(write("a.csv", [HEADER, *scaled(1, style)]), tolerance=tolerance)


def test_an_observed_year_that_rounds_to_zero_is_kept_when_the_release_is_known():
    release = following(RELEASE, 0.001)
    rows = [[year, *(f"{value:.2f}" for value in row)] for year, *row in rows_of(release)]
    assert_reads(write("gcb2025.csv", [HEADER, *rows]), "rounds to 0", release, 0.0051)


@pytest.mark.parametrize(
    "name",
    [
        "budget_1959-2023.csv",
        "1750 to 2023.csv",
        "1850–2023 gcb2024.csv",
        "saved 2025-01-15.csv",
        "GCB2024v1.csv",
    ],
)
def test_spans_and_dates_in_a_name_are_no_release_year(name):
    assert_reads(write(name, [HEADER, *ROWS]))


def test_the_given_release_overrides_the_name():
    assert_reads(write("up_to_2023.csv", [HEADER, *ROWS]), release=2024)
