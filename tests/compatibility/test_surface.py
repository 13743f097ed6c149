"""A public name is a promise for ever, so a new one must be offered: by `__all__` or a notebook."""

import json
import pkgutil
import re
import types
from importlib import import_module
from pathlib import Path

import book
from compatibility import interface

import gcbmonitor

RELEASED = [
    json.loads(path.read_text(encoding="utf-8"))["modules"]
    for path in Path(__file__).parent.glob("interface-*.json")
]
NOTEBOOKS = "\n".join((book.FOLDER / f"{name}.py").read_text("utf-8") for name in book.NAMES)


def is_offered(path, name):
    """Imported from that module by a notebook, or used as an attribute of something that is."""
    owner, _, member = name.partition(".")
    if owner in gcbmonitor.__all__:
        return True
    if member:
        return bool(re.search(rf"\.{member}\b", NOTEBOOKS))
    imported = rf"from {path} import (\([^)]*|.*)\b{name}\b"
    return bool(re.search(rf"{imported}|\b{path.rpartition('.')[2]}\.{name}\b", NOTEBOOKS))


def unoffered(module):
    path = module.__name__
    released = {name for record in RELEASED for name in record.get(path, {})}
    names = {
        name
        for top in interface.defined_in(module)
        for name, _ in interface.members(top, getattr(module, top))
    }
    return [f"{path}.{name}" for name in sorted(names - released) if not is_offered(path, name)]


def test_no_new_name_is_public_unless_it_is_offered():
    paths = (each.name for each in pkgutil.walk_packages(gcbmonitor.__path__, "gcbmonitor."))
    modules = [gcbmonitor, *(import_module(path) for path in paths if "._" not in path)]
    new = [name for module in modules for name in unoffered(module)]
    assert not new, (
        f"These new names are public, and so would be promised for ever: {', '.join(new)}. Give "
        "each a leading underscore, or move it to a module whose name has one. If readers are "
        "meant to have it, use it in a notebook's .py twin, or add it to gcbmonitor.__all__. "
        "Do not edit an interface-*.json."
    )


def test_a_new_public_name_is_caught():
    source = (
        "def helper(): ...\ndef _private(): ...\nclass Result:\n    def x(self): ...\nLIMIT = 1\n"
    )
    Path("new.py").write_text(source)
    module = types.ModuleType("gcbmonitor.new")
    module.__file__ = str(Path("new.py").resolve())
    exec(source, vars(module))
    assert unoffered(module) == ["gcbmonitor.new.LIMIT", "gcbmonitor.new.helper"]
