"""Describe what the manual promises: names, signatures, commands, parameters and JSON fields.

Run against a release, with tests/ and scripts/ on the path, this prints promised.json.
"""

import inspect
import json
import re
from functools import cache

import book
import jupytext
from click.testing import CliRunner
from support import bundled, made_up_future

import gcbmonitor
from gcbmonitor.cli import cli


def parameters(function):
    """Each as text: * before a keyword-only name, and = with its default where that is plain."""
    described = []
    for p in inspect.signature(function).parameters.values():
        prefix = {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "...", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        plain = isinstance(p.default, str | int | float | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        described.append(prefix + p.name + default)
    return described


def _has_a_docstring(member):
    return (inspect.isfunction(member) or isinstance(member, property)) and member.__doc__


def members(name, thing):
    yield name, parameters(thing) if inspect.isfunction(thing) else None
    if not inspect.isclass(thing):
        return
    if thing is gcbmonitor.Release:  # the only class that users make themselves
        yield name, parameters(thing)
    documented = re.findall(r"(?m)^    (\w+): ", inspect.getdoc(thing))
    documented += [n for n in dir(thing) if n[0] != "_" and _has_a_docstring(getattr(thing, n))]
    for attribute in documented:
        value = getattr(thing, attribute, None)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        yield f"{name}.{attribute}", parameters(value) if is_method else None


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
    record = {
        "options": options(),
        "notebooks": notebook_parameters(),
        **documents(),
        "names": dict(
            pair for name in gcbmonitor.__all__ for pair in members(name, getattr(gcbmonitor, name))
        ),
    }
    text = json.dumps(record, indent=1)
    print(re.sub(r"\[\n[^{}]*?\n *\]", lambda found: json.dumps(json.loads(found[0])), text))
