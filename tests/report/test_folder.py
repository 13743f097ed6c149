"""The report's folder holds one run's files, and loses nothing that the report did not write."""

import stat
from pathlib import Path

import pytest
from support import contents

from gcbmonitor.report.folder import MANIFEST, replace_report

pytestmark = pytest.mark.filterwarnings("error")
OUT = Path("out")
FIRST = {
    "report.ipynb": b"first",
    "result.json": b"{}",
    "tables/what_if.csv": b"-6.24",
    "a.txt": b"",
}
SECOND = {"report.ipynb": b"second", "result.json": b"{}", "tables/report_record.csv": b"-1.79"}


def files():
    return {
        p.relative_to(OUT).as_posix(): c for p, c in contents(OUT).items() if p.name != MANIFEST
    }


def test_an_earlier_runs_files_go_and_the_users_stay():
    replace_report(OUT, FIRST)
    mine = {"tables/report_second_watch.csv": b"mine", "notes.txt": b"mine too"}
    for name, content in mine.items():
        (OUT / name).write_bytes(content)
    replace_report(OUT, SECOND)
    assert files() == SECOND | mine


@pytest.mark.parametrize("name", ["report.ipynb", "tables/what_if.csv", "tables/report_record.csv"])
def test_what_was_edited_or_is_in_the_way_is_set_aside(name):
    replace_report(OUT, FIRST)
    for edit in (b"a day of work", b"another day"):
        (OUT / name).write_bytes(edit)
        with pytest.warns(UserWarning, match=Path(name).stem):
            replace_report(OUT, SECOND)
        assert {n: c for n, c in files().items() if not n.startswith("set-aside")} == SECOND
        replace_report(OUT, FIRST)
    assert sorted(contents(OUT / "set-aside").values()) == [b"a day of work", b"another day"]


def test_a_folder_of_160_has_no_manifest_so_all_that_looks_like_a_report_is_set_aside():
    replace_report(OUT, FIRST | {"tables/report_second_watch.csv": b"stale"})
    (OUT / MANIFEST).unlink()
    with pytest.warns(UserWarning, match="set-aside"):
        replace_report(OUT, SECOND)
    assert sorted(contents(OUT / "set-aside").values()) == [b"first", b"stale"]


def test_permissions_stay():
    replace_report(OUT, FIRST)
    (OUT / "report.ipynb").chmod(0o600)
    replace_report(OUT, SECOND)
    assert stat.S_IMODE((OUT / "report.ipynb").stat().st_mode) == 0o600


def test_the_page_of_an_earlier_papermill_run_does_not_stay_beside_new_tables():
    replace_report(OUT, {})
    (OUT / "report.html").write_bytes(b"by nbconvert")
    with pytest.warns(UserWarning, match="set-aside"):
        replace_report(OUT, {})
    assert not (OUT / "report.html").exists()
    assert [*contents(OUT / "set-aside").values()] == [b"by nbconvert"]
