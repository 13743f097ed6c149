"""What only a workbook can hold: errors, formulas, hidden sheets, dates and empty space."""

import datetime
import struct
import subprocess
import sys

import openpyxl
import pytest
import xlsxwriter
import xlwt
from support import HEADER, bundled, rewrite, rows_of, shifted, write

from gcbmonitor import MonitorError, read_release

RELEASE = bundled(2024)
PLAIN = [HEADER, *rows_of(RELEASE)]
MARKER = 777.5


def xls(rows, finish=lambda sheet: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    finish(sheet)
    book.save("a.xls")
    return "a.xls"


def with_fault(suffix, kind, cells):
    """The table with an error, or a formula with no value, in each (row, column)."""
    rows = [list(row) for row in PLAIN]
    value = {".xlsx": kind, ".ods": MARKER, ".xls": xlwt.Formula("1+1")}[suffix]
    for row, column in cells:
        rows[row][column] = value
    if suffix == ".xls":
        code = {"#DIV/0!": 0x07, "#N/A": 0x2A}.get(kind)
        errors = cells if code else []
        return xls(
            rows, lambda s: [s.row(r % len(rows)).set_cell_error(c, code) for r, c in errors]
        )
    stored = f' office:value-type="string" office:string-value=""><text:p>{kind}</text:p>'
    cell = '<table:table-cell table:formula="of:=1"' + (">" if kind[0] == "=" else stored)
    marked = rf'<table:table-cell[^>]*"{MARKER}"[^>]*><text:p>[^<]*</text:p>'
    return rewrite(write(f"a{suffix}", rows), (marked, cell))


def assert_clean(path, note=""):
    read = read_release(path)
    assert read.fluxes.to_numpy() == pytest.approx(RELEASE.fluxes.to_numpy(), abs=1e-9)
    assert note in " ".join(read.provenance.notes)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("kind", ["#DIV/0!", "#N/A", "=1+1"])
@pytest.mark.parametrize("columns", [(5, 7), range(1, 8), range(8), (0,)], ids=str)
def test_a_fault_in_the_last_row_is_no_projection(suffix, kind, columns):
    with pytest.raises(MonitorError, match="open and save" if kind[0] == "=" else kind):
        read_release(with_fault(suffix, kind, [(-1, column) for column in columns]))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_only_the_imbalance_may_be_left_uncalculated(suffix):
    assert_clean(with_fault(suffix, "=1", [(r, 7) for r in range(1, 66)]), "never calculated")
    with pytest.raises(MonitorError, match=r"carbonation.*open and save"):
        read_release(with_fault(suffix, "=1", [(r, 6) for r in range(1, 66)]))


def with_hidden_sheet(suffix, visible):
    sheets = {"Global Carbon Budget": [HEADER, *rows_of(shifted(RELEASE, 0.3))], "new": visible}
    if suffix == ".xls":
        content = write("a.xls", sheets).read_bytes()
        at = content.index(b"Global Carbon Budget") - 4  # the visibility byte of its record
        write("a.xls", sheets).write_bytes(content[:at] + b"\x01" + content[at + 1 :])
        return "a.xls"
    style = (
        '<office:automatic-styles><style:style style:name="h" style:family="table" '
        'xmlns:style="urn:style"><style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body>"
    )
    return rewrite(
        write(f"a{suffix}", sheets),
        ('(Budget" sheetId="1" state=)"visible"', r'\1"hidden"'),
        ('table:name="Global Carbon Budget"', r'\g<0> table:style-name="h"'),
        ("<office:body>", style),
    )


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_visible_sheet_wins_even_with_a_fault(suffix):
    assert_clean(with_hidden_sheet(suffix, PLAIN), "is hidden, and its budget was not read")
    with pytest.raises(MonitorError, match=r"sheet 'new'.*no column for land sink"):
        read_release(with_hidden_sheet(suffix, [row[:5] for row in PLAIN]))
    alone = read_release(with_hidden_sheet(suffix, [["a note"]]))
    assert "is hidden, and its budget was read" in " ".join(alone.provenance.notes)


def test_strict_open_xml():
    strict = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    assert_clean(rewrite(write("a.xlsx", PLAIN), (strict, r"purl.oclc.org/ooxml/\1/")))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_text_with_a_decimal_comma_beside_numbers(suffix):
    typed = [[year, *(str(v).replace(".", ",") for v in row)] for year, *row in PLAIN[-3:]]
    assert_clean(write(f"a{suffix}", PLAIN[:-3] + typed))


def test_years_as_dates():
    rows = [HEADER, *([datetime.date(year, 12, 31), *row] for year, *row in PLAIN[1:])]
    assert_clean(write("a.xlsx", rows))
    style = xlwt.easyxf(num_format_str="yyyy")
    assert_clean(xls(PLAIN, lambda s: [s.write(n, 0, rows[n][0], style) for n in range(1, 66)]))


@pytest.mark.upkeep
def test_empty_space_is_read_in_a_gigabyte():
    book = openpyxl.load_workbook(write("far.xlsx", PLAIN))
    book.active["XFD1048576"] = "x"
    book.save("far.xlsx")
    formatted = "".join(f'<row r="{n}" s="0"><c r="A{n}" s="0"/></row>' for n in range(70, 2**20))
    far_ods = (
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>'
        "</table:table-row><table:table-row>"
        '<table:table-cell table:number-columns-repeated="16000"/>'
        "<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row></table:table>"
    )
    paths = [
        "far.xlsx",
        rewrite(write("a.xlsx", PLAIN), ("</sheetData>", lambda end: formatted + end[0])),
        rewrite(write("a.ods", PLAIN), ("</table:table>", far_ods)),
        xls(PLAIN, lambda sheet: sheet.write(65535, 255, "x")),
    ]
    program = (
        # macOS refuses this limit, so there the peak is checked afterwards.
        "import resource, sys; is_mac = sys.platform == 'darwin';"
        "is_mac or resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9));"
        "from gcbmonitor import read_release; print(*(read_release(p).year for p in sys.argv[1:]))"
        ";peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss;"
        "assert not is_mac or peak < 10**9"
    )
    run = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True)
    assert (run.returncode, run.stdout.split()) == (0, ["2024"] * 4), run.stderr


def by_xlsxwriter(rows, mode="auto"):
    with xlsxwriter.Workbook("a.xlsx") as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                if isinstance(value, tuple):
                    sheet.write_formula(number, column, value[0], None, value[1])
                else:
                    sheet.write(number, column, value)
    return "a.xlsx"


@pytest.mark.parametrize("column", range(1, 7))
def test_a_zero_that_stands_for_a_formula_or_an_error_is_no_figure(column):
    rows = [row[:7] for row in PLAIN]
    rows[-1][column] = "=1+1"
    with pytest.raises(MonitorError, match=rf"year 2023.*{HEADER[column]}.*open and save"):
        read_release(by_xlsxwriter(rows))
    rows[-1][column] = MARKER
    for shown in ("#N/A", "#WERT!", "Err:502", "Fehler:502"):
        zero = (f'office:value="{MARKER}"', 'table:formula="of:=NA()" office:value="0"')
        with pytest.raises(MonitorError, match=rf"year 2023.*{HEADER[column]}.*not a number"):
            read_release(rewrite(write("a.ods", rows), zero, (f">{MARKER}<", f">{shown}<")))


def test_xlsxwriters_imbalance_is_left_out_unless_its_values_were_supplied():
    assert_clean(by_xlsxwriter([HEADER, *([*r[:7], "=1"] for r in PLAIN[1:])]), "never calculated")
    projection = [2024, 10.4, 1.1, 5.9, 3.0, 2.4, 0.2, 0]
    supplied = [HEADER, *([*r[:7], ("=1", r[7])] for r in [*PLAIN[1:], projection])]
    assert_clean(by_xlsxwriter(supplied), "0 by construction")


@pytest.mark.parametrize("columns", [(0,), (0, 7), range(8)], ids=str)
def test_formulas_that_are_filled_down_and_show_nothing(columns):
    def below(cell):
        return [*PLAIN, *[[cell if column in columns else "" for column in range(8)]] * 3]

    formula = 'IF(A2>3000,A2,"")'
    assert_clean(write("a.xls", below(xlwt.Formula(formula))))
    assert_clean(write("a.xlsx", below(f"={formula}")))
    assert_clean(by_xlsxwriter(below(f"={formula}")))


def test_in_a_calculated_xls_any_formula_may_show_nothing():
    path = write(
        "a.xls",
        [*PLAIN, [xlwt.Formula("Z1")] * 8, ["", "", "", "", "", "", "", "", xlwt.Formula("1")]],
    )
    before, _, after = path.read_bytes().rpartition(b"\x03\0\0\0\0\0\xff\xff")
    path.write_bytes(before + struct.pack("<d", 1) + after)
    assert_clean(path)


@pytest.mark.parametrize(
    "fault",
    [("<fill>", "<fill/><fill>"), ('<sz val="11"', '<sz val="big"'), ("<styleSheet", "<<")],
)
def test_faulty_styles_are_no_damage(fault):
    assert_clean(rewrite(write("a.xlsx", PLAIN), fault))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("corner", ["decade", "year", ""])
def test_a_side_sheet_or_a_note_with_fluxes_and_no_years(suffix, corner):
    decades = [[corner, *HEADER[1:]], *([f"{row[0]}s", *row[1:]] for row in PLAIN[2::10])]
    note = ["See", "ocean sink", "land sink", "fossil emissions"]
    assert_clean(write(f"a{suffix}", {"Decades": decades, "Mine": [note, *PLAIN], "Note": [note]}))


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("formula", ["=1", '=IF(A2="","",0)'])
def test_a_zero_among_formulas_that_have_values_is_a_figure(mode, formula):
    rows = [HEADER[:7], *([*r[:5], ("=1", r[5]), r[6]] for r in PLAIN[1:])]
    rows[20][5] = (formula, 0)
    read = read_release(by_xlsxwriter(rows, mode))
    assert read.fluxes.loc[1978, "land"] == 0
    assert "taken as 0, as in column F ('land sink') for 1978" in " ".join(read.provenance.notes)


def test_an_imbalance_shows_up_a_stand_in_zero_among_them():
    rows = [HEADER, *([*r[:5], ("=1", r[5]), *r[6:]] for r in PLAIN[1:])]
    rows[-1][5] = "=1"
    with pytest.raises(MonitorError, match="fluxes of 2023 add up to"):
        read_release(by_xlsxwriter(rows))


def test_an_uncalculated_imbalance_and_blank_rows_beside_formulas_that_have_values():
    rows = [HEADER, *([*r[:5], ("=1", r[5]), r[6], "=1"] for r in PLAIN[1:])]
    assert_clean(by_xlsxwriter([*rows, ['=IF(A2>3000,A2,"")'] * 8]), "never calculated")


def test_a_whole_column_of_true_zeros():
    rows = [[row[0], *(("=1", value) for value in row[1:])] for row in rows_of(bundled(2019))]
    assert read_release(by_xlsxwriter([HEADER, *rows])).to_csv() == bundled(2019).to_csv()


def test_a_formula_in_a_footer():
    assert_clean(by_xlsxwriter([*PLAIN, ["=TODAY()", "Source: the project"]]))


def test_a_side_sheet_that_repeats_the_budget_is_no_rival():
    long = [[row[0], HEADER[c], row[c]] for c in range(1, 8) for row in PLAIN[1:]]
    turned = [list(row) for row in zip(HEADER, *PLAIN[-25:], strict=True)]
    sheets = {"long": long, "Sheet1": PLAIN, "turned": turned, "recent": [HEADER, *PLAIN[-5:]]}
    assert_clean(write("a.xlsx", sheets))
