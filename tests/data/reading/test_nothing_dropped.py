"""A row or a column that was not understood is refused, unless a stated year rules it out."""

from pathlib import Path

import pytest
from support import HEADER, as_text, bundled, rewrite, rows_of, write

from gcbmonitor import MonitorError, read_release
from gcbmonitor.data.reading import text

REAL = bundled(2024)
ROWS = rows_of(REAL)


def long(rows):
    named = [(row[0], *pair) for row in rows for pair in zip(HEADER[1:], row[1:], strict=True)]
    return [["year", "flux", "value"], *named]


LAYOUTS = {
    "plain": lambda rows: [HEADER, *rows],
    "newest first": lambda rows: [HEADER, *rows[::-1]],
    "transposed": lambda rows: list(zip(HEADER, *rows, strict=True)),
    "transposed, newest first": lambda rows: list(zip(HEADER, *rows[::-1], strict=True)),
    "long": long,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("error", ["#RÉF !", "#ССЫЛКА!", "#NV", "Fehler:502", "NA", "?", "=A1+1"])
def test_a_last_row_of_errors_in_any_language(error, layout):
    path = write("a.csv", LAYOUTS[layout]([*ROWS, [error] * 8]))
    with pytest.raises(MonitorError, match=r"no year|the year"):
        read_release(path)


def test_a_stated_year_shows_that_such_a_row_does_not_belong():
    read = read_release(write("a.csv", [HEADER, *ROWS, ["#RÉF !"] * 8]), 2024)
    assert read.fluxes.equals(REAL.fluxes)
    assert "Ignored line 67" in " ".join(read.provenance.notes)


@pytest.mark.parametrize("row", [["-----"] * 8, HEADER, ["", *["GtC/yr"] * 7], ["Total", *"-" * 7]])
def test_a_rule_the_labels_or_the_units_may_follow_the_table(row):
    assert read_release(write("a.csv", [HEADER, *ROWS, row])).fluxes.equals(REAL.fluxes)


def test_a_formula_of_the_text_kind_with_no_value_is_no_empty_cell():
    path = write("a.xlsx", [HEADER, *ROWS, [2024, *["=1*1"] * 7]])
    rewrite(path, (r'(<c r="\w+")[^>]*>(<f>[^<]*</f>)<v ?/?>(</v>)?', r'\1 t="str">\2'))
    with pytest.raises(MonitorError, match="no stored value"):
        read_release(path)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".ods"])
def test_columns_past_the_limit(suffix):
    rows = [[*row[:6], *[""] * 510, *row[6:]] for row in [HEADER, *ROWS]]
    with pytest.raises(MonitorError, match="the limit is 512 columns"):
        read_release(write(f"a{suffix}", rows))


def test_an_unread_column_with_no_label_is_named():
    rows = [
        [*row[:7], label] for row, label in zip([HEADER, *ROWS], ["", *range(1, 66)], strict=True)
    ]
    assert "Not read: column H" in " ".join(read_release(write("a.csv", rows)).provenance.notes)


@pytest.mark.parametrize("padding", ["\n", "\r\n", ",,,,,,,\n", '"",""\n'])
def test_empty_lines_are_not_split_one_by_one(padding, monkeypatch):
    sheets = []
    split = text.split
    monkeypatch.setattr(
        text, "split", lambda lines, by: sheets.append(len(lines)) or split(lines, by)
    )
    Path("a.csv").write_bytes((as_text([HEADER, *ROWS]) + padding * 200_000).encode())
    assert read_release("a.csv").fluxes.equals(REAL.fluxes)
    assert set(sheets) == {1 + len(ROWS)}


@pytest.mark.parametrize("name", ["odd_date_in_notes.xls", "starts_with_pk.csv"])
def test_sound_files_that_look_damaged(shared, name):
    read = read_release(shared / "gcb/doubts" / name)
    assert read.fluxes.to_numpy() == pytest.approx(bundled(2026).fluxes.to_numpy())


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("errors_french.csv", "#RÉF !.*stands where 2025 would"),
        ("errors_french.ods", "stands where .* would, but has no year"),
        ("text_formulas_last_row.xlsx", "no stored value"),
        ("text_formulas_carbonation.xlsx", "no stored value"),
        ("carbonation_past_512_2026.csv", "512 columns"),
    ],
)
def test_files_that_lost_a_year_or_a_flux(shared, name, cause):
    with pytest.raises(MonitorError, match=cause):
        read_release(shared / "gcb/doubts" / name)


@pytest.mark.parametrize(
    "line",
    [
        *(delimiter.join(map(str, [2024, *ROWS[-1][1:]])) + "\n" for delimiter in "\t; "),
        '"' + ",".join(map(str, [2024, *ROWS[-1][1:]])) + '"\n',
        ",".join(["****"] * 8) + "\n",
        "2024" + ",???" * 7 + "\n",
        "2024,10.4,1.1,***,***,2.4,0.2,***\n",
        "202",
    ],
)
def test_other_last_rows_that_cannot_be_read(line):
    Path("a.csv").write_text(as_text([HEADER, *ROWS]) + line)
    with pytest.raises(MonitorError, match="line 67"):
        read_release("a.csv")
