"""`add` stores nothing while a doubt stands, and needs no confirmation for a sound file."""

import re
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from support import (
    HEADER,
    as_text,
    bundled,
    bundled_up_to_2026,
    contents,
    file_of,
    following,
    revised,
    rows_of,
    with_figure,
    write,
)

from gcbmonitor import MonitorError, Release, add_release, load_release, monitor, read_release
from gcbmonitor.display.lead import lead

NEXT = revised(following(bundled(2026), 0.3))
STATED = {"release": 2027, "version": "1.0"}
NO_IMBALANCE = [[*row[:5], row[6], row[5]] for row in [HEADER, *rows_of(NEXT)]]  # land comes last


@pytest.fixture(autouse=True)
def below(empty_folder, monkeypatch):
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", bundled_up_to_2026())


def text_file(text):
    Path("budget.csv").write_text(text)
    return "budget.csv"


DOUBTS = {
    "doubtful-figure.*land sink of 2025": lambda: file_of(with_figure(NEXT, "land", 2025, -3.64)),
    "unrevised-release.*published workbook": lambda: file_of(following(bundled(2026), 0.3)),
    "no-carbonation.*carbonation column": lambda: file_of(
        Release(2027, NEXT.fluxes.assign(carbonation=0.0))
    ),
    "carbonation-guessed.*'fossil including carbonation'": lambda: write(
        "budget.csv", [["year", "fossil", *NO_IMBALANCE[0][2:]], *NO_IMBALANCE[1:]]
    ),
    "cut-figure.*land sink.*'3'": lambda: text_file(as_text(NO_IMBALANCE).rpartition(".")[0]),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_stops_the_file_until_it_is_confirmed(doubt):
    path, code = DOUBTS[doubt](), doubt.partition(".")[0]
    with pytest.raises(MonitorError, match=f"nothing was stored.*{doubt}.*--confirm"):
        add_release(path, **STATED)
    assert not Path("data").exists()
    add_release(path, version="1.0", confirm=True)
    assert any(code in note and "Confirmed" in note for note in load_release().provenance.notes)
    raised = {each.code for each in monitor().warnings}
    assert (code in raised, "unconfirmed-doubt" in raised) == (True, False)
    assert add_release(path, **STATED).path is None


def test_a_confirmation_covers_only_the_figure_that_it_names():
    slip = with_figure(NEXT, "land", 2025, -3.64)
    add_release(file_of(slip), confirm=True)
    with pytest.raises(MonitorError, match="ocean sink of 2000"):
        add_release(file_of(with_figure(NEXT, "ocean", 2000, 3.5)), replace=True)


def test_a_doubt_that_only_the_next_release_shows_is_confirmed_with_the_earlier():
    in_ppm = file_of(with_figure(bundled(2025), "atmosphere", 2024, 3.73), "gcb2025_v1.1.csv")
    with pytest.raises(MonitorError, match=r"release 2025 has 3\.73"):
        add_release(in_ppm, replace=True)
    add_release(in_ppm, replace=True, confirm=True)
    assert "Unconfirmed" not in lead(monitor())


@pytest.mark.upkeep
@pytest.mark.parametrize("spelling", ["{!r}", "{:.4f}", "{:.2f}", "{:.6e}"])
@pytest.mark.parametrize("layout", ["plain", "newest first", "transposed"])
def test_a_file_cut_inside_its_last_figure_never_gives_another_figure(spelling, layout):
    header, *body = NO_IMBALANCE
    body = [[year, *map(spelling.format, figures)] for year, *figures in body]
    rows = [header, *(body[::-1] if layout == "newest first" else body)]
    text = as_text(zip(*rows, strict=True) if layout == "transposed" else rows)
    whole = read_release(text_file(text)).fluxes
    assert read_release(text_file(text.rstrip())).fluxes.equals(whole)
    for end in range(text.rindex(",") + 1, len(text) - 1):
        try:
            read = read_release(text_file(text[:end])).fluxes
        except MonitorError:
            continue
        assert (read - whole).abs().max().max() < 1e-9, text[end - 20 : end]


def test_a_row_that_was_typed_by_hand_needs_no_line_end():
    typed = [2026, "10.64", "1.14", "4.38", "3.06", "0.16", "3.86"]
    assert (
        read_release(text_file(as_text([*NO_IMBALANCE[:-1], typed]).rstrip())).fluxes.land[2026]
        == 3.86
    )


@pytest.mark.slow
def test_the_real_releases_and_the_future_need_no_confirmation(shared, monkeypatch):
    Path("nothing").mkdir()
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", Path("nothing").resolve())
    for path in [*sorted(shared.glob("gcb/releases/*")), *sorted(shared.glob("gcb/future/*"))]:
        assert add_release(path).path
    assert lead(monitor()).startswith("Strong alarm")


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("whole", "Strong alarm"),
        ("net_labelled", "Moderate alarm"),
        ("cut", "may be truncated"),
        ("net_plain", "Label that column"),
    ],
)
def test_the_made_up_files_for_2028(shared, name, outcome):
    add_release(shared / "gcb/future/made_up_2027_v1.0.csv")
    before = contents("data")
    if "alarm" in outcome:
        with pytest.raises(MonitorError, match="no-imbalance"):
            add_release(shared / f"gcb/doubts/{name}_2028_v1.0.csv")
        add_release(shared / f"gcb/doubts/{name}_2028_v1.0.csv", confirm=True)
        assert lead(monitor()).startswith(outcome)
    else:
        with pytest.raises(MonitorError, match=outcome):
            add_release(shared / f"gcb/doubts/{name}_2028_v1.0.csv")
        assert contents("data") == before


def test_a_replaced_file_and_its_backup_keep_their_permissions():
    table = add_release(file_of(NEXT), **STATED).path
    table.chmod(0o600)
    add_release(file_of(revised(NEXT, 1)), 2027, version="1.1", replace=True)
    tables = list(Path("data").rglob("*.csv"))
    assert [stat.S_IMODE(path.stat().st_mode) for path in tables] == [0o600] * 3


@pytest.mark.upkeep
@pytest.mark.parametrize("victim", ["replace", "unlink"], ids=["before the renames", "after them"])
def test_the_next_add_clears_what_a_killed_one_left(victim):
    add_release(file_of(NEXT, "first.csv"), **STATED)
    path = file_of(revised(NEXT, 1))
    program = (
        "import os, pathlib, gcbmonitor;"
        f"pathlib.Path.{victim} = lambda *_, **__: os.kill(os.getpid(), 9);"
        "gcbmonitor.add_release('budget.csv', version='1.1', replace=True, confirm=True)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == -9
    assert list(Path("data").rglob(".*"))
    add_release(path, 2027, version="1.1", replace=True)
    assert list(Path("data").rglob(".*")) == []


def test_every_doubtful_figure_is_named_before_any_is_confirmed():
    slips = with_figure(with_figure(NEXT, "atmosphere", 2024, 5.99), "land", 2025, -3.64)
    with pytest.raises(MonitorError, match=r"growth of 2024.*land sink of 2025.*goes for 1990"):
        add_release(file_of(with_figure(slips, "land", 1990, NEXT.fluxes.land[1990] + 2.5)))


def test_a_slip_in_a_new_versions_last_year_shows_beside_the_stored_one():
    final = revised(bundled(2026))
    slip = file_of(with_figure(final, "land", 2025, 6.63), "gcb2026_v1.0.csv")
    with pytest.raises(MonitorError, match=r"it is 6\.63 GtC/yr, and the stored version has 3\.64"):
        add_release(slip, replace=True)
    assert add_release(file_of(final, "gcb2026_v1.0.csv"), replace=True).replaced


def test_to_mend_a_confirmed_slip_needs_no_confirmation():
    add_release(file_of(with_figure(NEXT, "land", 2026, 7.5)), version="1.0", confirm=True)
    assert add_release(file_of(NEXT), **STATED, replace=True).replaced


@pytest.mark.parametrize(
    ("code", "rows", "stated"),
    [
        ("unstated-release", [HEADER, *rows_of(NEXT)], {"version": "1.0"}),
        ("unknown-version", [HEADER, *rows_of(NEXT)], {"release": 2027}),
        ("no-imbalance", NO_IMBALANCE, STATED),
    ],
)
def test_a_fact_that_nobody_stated_stops_the_file_until_it_is_confirmed(code, rows, stated):
    with pytest.raises(MonitorError) as refusal:
        add_release(write("budget.csv", rows), **stated)
    assert re.findall(r"\((\w+-\w+)\)", str(refusal.value)) == [code]
    assert not Path("data").exists()
    assert code in add_release("budget.csv", confirm=True, **stated).release.provenance.notes[-1]
    assert add_release("budget.csv", **stated).path is None


@pytest.mark.parametrize(
    ("name", "code"), [("budget_v1.0", "unstated-release"), ("no_imbalance_2027_v1.0", "no-imbal")]
)
def test_the_files_that_200_guessed_about(shared, name, code):
    with pytest.raises(MonitorError, match=code):
        add_release(shared / f"gcb/guesses/{name}.csv")
    assert not Path("data").exists()
