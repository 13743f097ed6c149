"""Text is decoded by its byte-order mark, as UTF-8, or as a Windows code page, in that order."""

import pytest
from support import HEADER, bundled, rewrite, rows_of, write

from gcbmonitor import MonitorError, Release, read_release

RELEASE = bundled(2025)


@pytest.mark.parametrize("unit", ["GtCO₂", "Gt CO₂ yr⁻¹"])
def test_valid_utf8_is_never_taken_for_a_code_page(unit):
    rows = [
        [y, *(f"{3.664 * v:.9f}".replace("-", "−") for v in row)] for y, *row in rows_of(RELEASE)
    ]
    read = read_release(write("a.csv", [["Year", *(f"{h} ({unit})" for h in HEADER[1:])], *rows]))
    assert read.fluxes.to_numpy() == pytest.approx(RELEASE.fluxes.to_numpy(), abs=1e-8)


def test_the_files_that_200_misread(shared):
    rounded = read_release(shared / "gcb/guesses/utf8_subscripts_2025.csv")
    assert rounded.fluxes.to_numpy() == pytest.approx(RELEASE.fluxes.to_numpy(), abs=0.006)
    found, real = (
        read_release(shared / f"gcb/{name}_2027_v1.0.csv").fluxes.to_numpy()
        for name in ("guesses/utf8_minus", "future/made_up")
    )
    assert found == pytest.approx(real, abs=0.006)


def test_utf16_with_no_mark_is_refused_with_the_cause():
    with pytest.raises(MonitorError, match="UTF-16 text with no byte-order mark"):
        read_release(write("a.csv", [HEADER, *rows_of(RELEASE)], encoding="utf-16-le"))


@pytest.mark.parametrize("stored", ["", ' office:value-type="float" office:value="0"'])
def test_a_comment_does_not_make_an_uncalculated_formula_an_empty_cell(stored):
    rows = rows_of(Release(2025, RELEASE.fluxes.round(3)))
    path = write("a.ods", [HEADER, *rows[:-1], [2024, *["FORMULA"] * 7]])
    comment = "<office:annotation><text:p>check this</text:p></office:annotation>"
    cell = f'<table:table-cell table:formula="of:=1+1"{stored}>{comment}</table:table-cell>'
    rewrite(path, ("<table:table-cell[^>]*><text:p>FORMULA</text:p></table:table-cell>", cell))
    with pytest.raises(MonitorError, match="formula has no stored value"):
        read_release(path)
