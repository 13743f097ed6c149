"""Describe the importable gcbmonitor: its names, signatures, commands and JSON fields.

Run against a release, with tests/ and scripts/ on the path, this prints the record that later ones
are held to.
"""

import dataclasses
import enum
import inspect
import json
import pkgutil
import re
from functools import cache
from importlib import import_module

import book
import jupytext
from click.testing import CliRunner
from support import bundled, made_up_future

import gcbmonitor
from gcbmonitor.cli import cli

DEFINITION = re.compile(r"^(?:def |class )(\w+)|^(\w+(?:, \w+)*)(?::[^=\n]+)? = ", re.MULTILINE)


def parameters(function):
    """Each as text: * before a keyword-only name, and = with its default where that is plain."""
    described = []
    for p in inspect.signature(function).parameters.values():
        prefix = {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "...", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        plain = isinstance(p.default, str | int | float | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        described.append(prefix + p.name + default)
    return described


def members(name, thing):
    yield name, parameters(thing) if inspect.isfunction(thing) else None
    if not inspect.isclass(thing):
        return
    is_record = dataclasses.is_dataclass(thing) or hasattr(thing, "_fields")
    if is_record or ("__init__" in vars(thing) and not getattr(thing, "_is_protocol", False)):
        yield name, parameters(thing)
    own = thing.__members__ if issubclass(thing, enum.Enum) else vars(thing)
    for attribute in (each for each in own if not each.startswith("_")):
        value = getattr(thing, attribute)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        yield f"{name}.{attribute}", parameters(value) if is_method else None


def defined_in(module):
    found = DEFINITION.findall(inspect.getsource(module))
    names = [name for pair in found for name in "".join(pair).split(", ")]
    return [name for name in names + getattr(module, "__all__", []) if not name.startswith("_")]


def json_fields(value, path=""):
    if isinstance(value, dict):
        return {f for key, item in value.items() for f in json_fields(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {path} | {f for item in value for f in json_fields(item, f"{path}[]")}
    return {path}


@cache
def documents():
    """The fields of each JSON document. The releases go on until the second watch has steps."""
    result = gcbmonitor.monitor(releases=[*map(bundled, range(2020, 2027)), *made_up_future(2029)])
    boundary = CliRunner().invoke(cli, ["boundary", "--alpha", "0.05", "--json"]).stdout
    return {
        "json": sorted(json_fields(result.to_dict())),
        "examine json": sorted(json_fields(gcbmonitor.examine(result).to_dict())),
        "boundary json": sorted(json_fields(json.loads(boundary))),
    }


def options():
    return {
        name: sorted(flag for parameter in command.params for flag in parameter.opts)
        for name, command in cli.commands.items()
    }


def notebook_parameters():
    found = {}
    for path in sorted(book.FOLDER / f"{name}.py" for name in book.NAMES):
        for cell in jupytext.read(path).cells:
            if "parameters" in cell.metadata.get("tags", []):
                found[path.stem] = re.findall(r"^(\w+) = ", cell.source, re.MULTILINE)
    return found


if __name__ == "__main__":
    paths = [each.name for each in pkgutil.walk_packages(gcbmonitor.__path__, "gcbmonitor.")]
    record = {
        "options": options(),
        "notebooks": notebook_parameters(),
        **documents(),
        "modules": {
            module.__name__: dict(
                pair for name in defined_in(module) for pair in members(name, getattr(module, name))
            )
            for module in map(import_module, ["gcbmonitor", *(p for p in paths if "._" not in p)])
        },
    }
    text = json.dumps(record, indent=1)
    print(re.sub(r"\[\n[^{}]*?\n *\]", lambda found: json.dumps(json.loads(found[0])), text))
