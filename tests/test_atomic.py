"""Writing loses none of the user's files, whatever they are called and whatever fails."""

import errno
from pathlib import Path

import pytest
from support import add_confirmed, bundled, contents, file_of, revised

from gcbmonitor import MonitorError
from gcbmonitor.atomic import only_writer, write_together
from gcbmonitor.report.folder import replace_report

WRITERS = {
    "add": lambda: add_confirmed(file_of(revised(bundled(2026))), data_dir="out", replace=True),
    "report": lambda: replace_report(Path("out"), {"tables/a.csv": b"1", "report.html": b""}),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_no_file_is_deleted_for_its_name(writer):
    for folder in ("out", "out/tables", "out/.gcbmonitor-0123abcd", "elsewhere"):
        Path(folder).mkdir()
        for name in (".notes.20261231.old", ".a.0123abcd.new", "new-0"):
            Path(folder, name).write_text("mine")
    Path("elsewhere/temporary-files.json").write_text('["new-0"]')
    for name in ("link", ".gcbmonitor-link"):
        Path("out", name).symlink_to("../elsewhere")
    mine = contents(".")
    WRITERS[writer]()
    assert mine.items() <= contents(".").items()


def failing_moves(monkeypatch, fails, code=errno.EACCES):
    rename = Path.replace

    def replace(source, target):
        if fails(source.name, target.name):
            raise OSError(code, "in use")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_file_that_cannot_be_put_back_keeps_its_backup_and_the_others_are_restored(monkeypatch):
    paths = [Path("out", name) for name in ("a", "open.pdf", "b", "last")]
    write_together({path: f"old {path.name}".encode() for path in paths})
    failing_moves(monkeypatch, lambda old, new: new == "last" or old.endswith("open.pdf"))
    with pytest.raises(MonitorError, match=r"open\.pdf could not be put back"):
        write_together(dict.fromkeys(paths, b"new"))
    assert [path.read_text() for path in paths] == ["old a", "new", "old b", "old last"]
    with only_writer(Path("out")):
        assert b"old open.pdf" in contents("out").values()


def test_a_subfolder_may_be_on_another_disk(monkeypatch):
    failing_moves(monkeypatch, lambda _, new: new == "far", errno.EXDEV)
    files = {Path("out/near"): b"1", Path("out/link/far"): b"2"}
    write_together(files)
    assert contents("out") == files
