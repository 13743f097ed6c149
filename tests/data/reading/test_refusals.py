"""Files that must be refused, in one line that names the cause and the place."""

import zipfile
from pathlib import Path

import pytest
from support import HEADER, as_text, bundled, rows_of, write

from gcbmonitor import MonitorError, read_release
from gcbmonitor.data.reading.grid import LARGEST_FILE, LARGEST_UNPACKED

CLEAN = [HEADER, *rows_of(bundled(2024))]
ROW_1990 = 1990 - 1958
PROJECTION = [2024, 10.4, 1.1, 5.9, 3.0, 2.4, 0.2, 0]


def changed(row, column, value):
    rows = [list(cells) for cells in CLEAN]
    rows[row][column] = value
    return rows


def times(factor, columns=range(1, 8)):
    body = [[v * factor if c in columns else v for c, v in enumerate(row)] for row in CLEAN[1:]]
    return [HEADER, *body]


def first(count, rows):
    return [row[:count] for row in rows]


def assert_refused(path, cause, **arguments):
    with pytest.raises(MonitorError, match=cause) as raised:
        read_release(path, **arguments)
    assert "\n" not in str(raised.value)
    assert len(str(raised.value)) <= 400


CASES = {
    "year 1990 is missing": CLEAN[:ROW_1990] + CLEAN[ROW_1990 + 1 :],
    "year 1959 is missing": CLEAN[:1] + CLEAN[2:],
    "year 2023 appears twice": [*CLEAN, CLEAN[-1]],
    r"33 \(year 1990\), column E \('ocean sink'\): the cell is empty": changed(ROW_1990, 4, ""),
    r"year 1990.*'n/a' is not a number": changed(ROW_1990, 2, "n/a"),
    r"year 1990.*'nan' is not a number": changed(ROW_1990, 2, "nan"),
    r"year 2023.*the cell is empty": changed(-1, 5, ""),
    r"year 2023.*budget imbalance.*empty": changed(-1, 7, ""),
    "'2O23' is no year": changed(-1, 0, "2O23"),
    "holds figures, but no year; if they are sums.*delete": changed(-1, 0, ""),
    "fluxes of 1990 add up to": changed(ROW_1990, 7, CLEAN[ROW_1990][7] + 0.001),
    "fluxes of 2023 add up to": changed(-1, 3, 7.0),
    "column B.*column I.*could be the same.*column F.*column H.*no imbalance column": [
        [*HEADER[:7], "S_LND", "fossil"],
        *([*r[:7], 1, 1] for r in CLEAN[1:]),
    ],
    "column F.*column I.*no choice of them adds up": [
        [*HEADER, "S_LND"],
        *([*r[:5], 2, *r[6:], 1] for r in CLEAN[1:]),
    ],
    "column F.*column I.*column H.*column J.*does not decide": [
        [*HEADER, "S_LND", "B_IM"],
        *([*r, r[5] + 1, r[7] - 1] for r in CLEAN[1:]),
    ],
    "column E.*column I.*column F.*column J.*does not decide": [
        [*HEADER, "S_OCN", "S_LND"],
        *([*r, r[4] + 0.3, r[5] - 0.3] for r in CLEAN[1:]),
    ],
    "no column for ocean sink": changed(0, 4, "other"),
    "look like GtCO2, but the file names no unit": times(3.664),
    "look like MtC,": times(1000),
    "look like MtCO2, but the file says GtC": [["GtC/yr"], *times(3664)],
    "look like GtC, but the file says GtCO2": [["GtCO2/yr"], *CLEAN],
    "column B.*looks like GtCO2": first(7, times(3.664, [1])),
    "column D.*looks like ppm": first(7, times(1 / 2.124, [3])),
    "column E.*wrong sign": first(7, times(-1, [4])),
    "not the carbonation sink": first(7, times(-1, [6])),
    "no carbonation column": first(6, CLEAN),
    "is the carbonation column missing": [r[:6] + r[7:] for r in changed(0, 1, "fossil")],
    "does not say clearly whether carbonation": first(7, changed(0, 1, "fossil_incl")),
    "not say clearly whether": first(7, changed(0, 1, "fossil with cement, carbonation apart")),
    "label does not say": first(6, changed(0, 1, "fossil excluding carbonation (global)")),
    "year 2023.*-999 GtC/yr, which is implausible": first(7, changed(-1, 5, -999)),
    "year 2023.*is implausible.*GtCO2": [*CLEAN[:-1], times(3.664)[-1]],
    r"year 2023.*'3\.3l' is not a number": first(7, changed(-1, 4, "3.3l")),
    "2023 has a mark or a remark.*--release": changed(-1, 0, "2023 (1)"),
    "2023 has a mark or a remark, so": [*CLEAN, ["The 2023 values are projections"]],
    "2024 looks like the dropped year": [
        *CLEAN,
        ["2024*", *CLEAN[-1][1:]],
        ["2025*", *CLEAN[-1][1:]],
    ],
    "most fluxes of 2024 are 0": [*CLEAN, [2024, 10.4, 0, 0, 0, 0, 0, 10.4]],
    "2024 has an imbalance that rounds to 0": [
        ["MtC"],
        HEADER[:7],
        *([row[0], *map(round, row[1:7])] for row in times(1000)[1:]),
        [2024, 10402, 1100, 5900, 3000, 2400, 200],
    ],
    "land sink is the residual": [HEADER[:7], *([*r[:5], r[5] + r[7], r[6]] for r in CLEAN[1:])],
    "historical budget of release 2020.*other methods": [
        HEADER,
        *([year, *CLEAN[1][1:]] for year in range(1750, 1959)),
        *rows_of(bundled(2020)),
    ],
    "end in 1990.*truncated": CLEAN[: ROW_1990 + 1],
    "no years follow": [HEADER],
    "national emissions.*Global_Carbon_Budget": [["", "Afghanistan", "Albania"], [1959, 0.1, 0.4]],
    "no header names": [["name", "price"], ["tea", 3]],
    "rounds to 0.*--release 2024.*--release 2025": [
        HEADER,
        *([round(value, 2) for value in row] for row in CLEAN[1:]),
        PROJECTION,
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("cause", CASES)
def test_bad_tables(cause, suffix):
    assert_refused(write(f"budget{suffix}", CASES[cause]), cause)


@pytest.mark.parametrize(
    ("name", "rows", "release", "cause"),
    [
        ("a.csv", CLEAN, 2025, "--release says release 2025.*end in 2023"),
        ("a.csv", CLEAN, 2023, "--release says release 2023.*end in 2023"),
        ("gcb2025.csv", CLEAN, None, "name says release 2025"),
        ("a.csv", [["Global Carbon Budget 2025"], *CLEAN], None, "title says release 2025"),
        ("gcb2024.csv", [["Global Carbon Budget 2025"], *CLEAN], None, "title says.*name says"),
        ("a.csv", [*CLEAN, PROJECTION], 2025, "2024 is a projection"),
        ("a.csv", [*CLEAN, ["2024*", *CLEAN[-1][1:]]], 2025, "marked like a projection"),
        ("gcb2025.csv", [*CLEAN, PROJECTION[:3]], None, "year 2024.*empty"),
    ],
)
def test_a_release_year_that_contradicts_the_data(name, rows, release, cause):
    assert_refused(write(name, rows), cause, release=release)


def test_two_decimal_marks_in_one_text_file():
    assert_refused(write("a.csv", changed(ROW_1990, 2, "1,5")), "year 1990.*decimal mark")


def test_two_sheets_that_could_be_the_budget():
    assert_refused(write("a.xlsx", {"old": CLEAN, "new": CLEAN}), "'old' and 'new' both")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (b"%PDF-1.7\n", "not a spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a spreadsheet"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS"),
        (b"<!DOCTYPE html><html>Not found</html>", "web page"),
        (as_text(CLEAN).encode()[:-60], "truncated"),
    ],
)
def test_wrong_kinds_of_file(content, cause):
    Path("budget.xlsx").write_bytes(content)
    assert_refused("budget.xlsx", cause)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_truncated_workbooks(suffix):
    path = write(f"a{suffix}", CLEAN)
    path.write_bytes(path.read_bytes()[:2500])
    assert_refused(path, "truncated")


@pytest.mark.upkeep
def test_no_cut_of_a_named_csv_is_misread():
    text = as_text(CLEAN)
    for length in range(len(text) - 260, len(text)):
        Path("gcb2024.csv").write_text(text[:length])
        try:
            assert read_release("gcb2024.csv").to_csv() == bundled(2024).to_csv()
        except MonitorError:
            continue


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("orient", ["columns", "records", "index", "split", "table", "values"])
def test_json_is_named(orient, indent):
    bundled(2024).table().reset_index().to_json("budget.txt", orient=orient, indent=indent)
    assert_refused("budget.txt", "this is JSON.*save the table as CSV")


def test_a_missing_file_and_a_folder():
    assert_refused("absent.xlsx", "cannot be opened")
    assert_refused(Path.cwd(), "cannot be opened")


def test_size_limits():
    Path("big.csv").write_bytes(b"1" * (LARGEST_FILE + 1))
    assert_refused("big.csv", "larger than the limit of 20 MB")
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(LARGEST_UNPACKED + 1))
    assert_refused("big.xlsx", "unpacks to more than the limit of 100 MB")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_unread_column_that_would_close_the_sum_is_named(sign):
    extra = {row[0]: max(row[0] - 2010, 0) / 100 for row in CLEAN[1:]}
    body = ([*r[:7], r[7] + sign * extra[r[0]], 0.3, extra[r[0]] or ""] for r in CLEAN[1:])
    path = write("a.csv", [[*HEADER, "other", "weathering"], *body])
    assert_refused(path, r"column J \('weathering'\) would close the sum")


def test_a_long_table_with_merged_labels():
    body = [[HEADER[c] * (r[0] == 1959), r[0], r[c]] for c in range(1, 8) for r in CLEAN[1:]]
    assert_refused(write("a.xlsx", [["flux", "year", "value"], *body]), "column 1; unmerge")


def test_no_message_is_long():
    labels = [f"{flux} sink {'x' * 50}{n}" for flux in ("ocean", "land") for n in range(20)]
    rows = [[*HEADER[:7], *labels], *([*row[:7], *range(40)] for row in CLEAN[1:])]
    assert_refused(write(f"{'name' * 50}.xlsx", {"s" * 31: rows}), "same quantity.*keep one")
