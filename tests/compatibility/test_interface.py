"""What each release offered still works. The records are frozen: never regenerate one."""

import json
import pickle
import re
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import book
import pytest
from compatibility import interface
from gcbmonitor.former_paths import MOVED_TO
from support import ROOT

from gcbmonitor import monitor

RECORDS = {
    path.stem.removeprefix("interface-"): json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("interface-*.json"))
}


def accepts_the_same_calls(old, new):
    """A dataclass lists its private fields among its parameters, and they are no promise."""

    def positional(parameters):
        return [p for p in parameters if not p.startswith("*")]

    old, new = ([p for p in each if not p.lstrip("*").startswith("_")] for each in (old, new))
    added = [p for p in new if p not in old]
    return (
        set(old) <= set(new)
        and positional(new)[: len(positional(old))] == positional(old)
        and all("=" in p or p.startswith(("**", "...")) for p in added)
    )


@pytest.mark.parametrize(
    ("version", "path"),
    [(version, path) for version, r in RECORDS.items() for path in r["modules"]],
)
def test_names_and_signatures(version, path):
    module = import_module(path)
    for name, old in RECORDS[version]["modules"][path].items():
        thing = reduce(getattr, name.split("."), module)
        assert old is None or accepts_the_same_calls(old, interface.parameters(thing)), name


@pytest.mark.parametrize(
    "new", [["b", "a", "*c=1"], ["a", "b"], ["a", "b", "*c=2"], ["a", "b", "*c=1", "*d"]]
)
def test_a_changed_signature_is_caught(new):
    assert not accepts_the_same_calls(["a", "b", "*c=1"], new)


@pytest.mark.slow
@pytest.mark.parametrize("record", RECORDS.values(), ids=RECORDS)
def test_json_fields_options_and_notebook_parameters(record):
    for document, fields in interface.documents().items():
        assert set(record.get(document, [])) <= set(fields), document
    for kind, now in (
        ("options", interface.options()),
        ("notebooks", interface.notebook_parameters()),
    ):
        for name, old in record[kind].items():
            assert set(old) <= set(now[name]), name


def test_a_former_path_is_the_module_itself():
    for path in RECORDS["1.0.0"]["modules"]:
        rest = path.partition(".")[2]
        if folder := MOVED_TO.get(rest.partition(".")[0]):
            module = import_module(path)
            assert module is import_module(f"gcbmonitor.{folder}.{rest}")
            assert module.__spec__.name == module.__name__ == f"gcbmonitor.{folder}.{rest}"
    assert pickle.loads(b"cgcbmonitor.result\nResult\n.") is type(monitor(2020))
    with pytest.raises(ModuleNotFoundError):
        import_module("gcbmonitor.reading.absent")


def test_former_paths_work_as_a_programs_first_import():
    program = (
        "import gcbmonitor.reading.grid; from gcbmonitor import phrases;"
        "from gcbmonitor.data.reading import grid;"
        "assert gcbmonitor.reading.grid is grid and gcbmonitor.release.SIGNS"
    )
    assert subprocess.run([sys.executable, "-W", "error", "-c", program]).returncode == 0


def test_the_project_uses_only_the_new_paths():
    moved = "|".join(MOVED_TO)
    former = re.compile(rf"gcbmonitor\.({moved})\b|from gcbmonitor import .*\b({moved})\b")
    users = [
        path.name
        for folder in ("src", "notebooks", "scripts", "benchmarks", "docs", "tests")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in {".py", ".md"}
        and path.parent.name != "compatibility"
        and (folder != "notebooks" or path.name.removesuffix(".py") in book.NAMES)
        and former.search(path.read_text(encoding="utf-8"))
    ]
    assert users == []


@pytest.mark.slow
def test_each_former_home_of_a_legacy_name_works_as_a_first_import():
    for module in ("report.background", "report.tables", "display.lead", "display.watches"):
        assert subprocess.run([sys.executable, "-c", f"import gcbmonitor.{module}"]).returncode == 0
