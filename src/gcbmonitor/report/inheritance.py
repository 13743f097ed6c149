"""Keep a report's parameters in one cell, so that a copy inherits what was stated and no more."""

import ast
import re
import warnings
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from ..design import Design
from ..errors import MonitorError

# What 1.6.0 wrote into every report, in this order, whether it was stated or not.
_WRITTEN_BY_1_6 = ["release", *asdict(Design())]
_DEFAULTS = asdict(Design()) | {"alphas": list(Design().alphas), "data_dir": None}
_FOLDERS = "data_dir", "output_dir"


class _Assignment(NamedTuple):
    name: str
    value: str
    node: ast.Assign


def tagged(notebook: Any, tag: str) -> list[Any]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def gather_parameters(notebook: Any, name: str, stated: Mapping[str, Any]) -> Any:
    """Move what an earlier run injected into the parameters cell, and return that cell."""
    if not (cells := tagged(notebook, "parameters")):
        raise _lacks(name, "data_dir")
    cell, injected = cells[0], tagged(notebook, "injected-parameters")
    try:
        cell.source = _without_unstated(cell.source, name, stated)
        inherited = [
            each
            for earlier in injected
            for each in _assignments(_without_unstated(earlier.source, name, stated))
        ]
    except SyntaxError as error:
        raise MonitorError(f"the parameters of {name} are not valid Python: {error}") from None
    own = {each.name: each.value for each in _assignments(cell.source)}
    for needed in (*_FOLDERS, *stated):
        if needed not in own:
            raise _lacks(name, needed)
    for each in (each for each in inherited if each.name not in stated):
        written = own.get(each.name, each.value)
        if written not in (each.value, repr(_DEFAULTS.get(each.name))):
            raise MonitorError(
                f"{name} sets {each.name} to {written}, and its next cell to {each.value}; "
                "delete one of the two lines"
            )
        cell.source = _with_value(cell.source, each.name, each.value)
    notebook.cells = [each for each in notebook.cells if not any(each is old for old in injected)]
    return cell


def record(cell: Any, stated: Mapping[str, Any]) -> None:
    """Write what was stated into the cell. What cannot or must not travel becomes three dots."""
    for name, value in stated.items():
        cell.source = _with_value(cell.source, name, "..." if name == "releases" else repr(value))
    for each in _assignments(cell.source):
        if each.name in _FOLDERS and _names_this_machine(each.node.value):
            blank = "..." if each.name == "data_dir" else "None"
            cell.source = _with_value(cell.source, each.name, blank)


def _names_this_machine(value: ast.expr) -> bool:
    if not (isinstance(value, ast.Constant) and isinstance(value.value, str)):
        return False
    return Path(value.value).expanduser().is_absolute() or ".." in Path(value.value).parts


def _lacks(name: str, parameter: str) -> MonitorError:
    return MonitorError(
        f"{name} has no parameter {parameter}; put your cells into a new copy of "
        "yearly_report.ipynb, or of a new report's report.ipynb"
    )


def _without_unstated(source: str, name: str, stated: Mapping[str, Any]) -> str:
    """Of 1.6.0's lines, drop the release, and each value that is only the default."""
    found, lines = _assignments(source), source.split("\n")
    names = [each.name for each in found]
    is_injected = source.startswith("# Parameters")
    for start in reversed(range(0 if is_injected else 1, len(found))):
        is_repeat = is_injected or "release" in names[:start]
        if is_repeat and names[start : start + len(_WRITTEN_BY_1_6)] == _WRITTEN_BY_1_6:
            release, *others = found[start : start + len(_WRITTEN_BY_1_6) + 1]
            defaults = [each for each in others if each.value == repr(_DEFAULTS.get(each.name))]
            for each in reversed([release, *defaults]):
                del lines[each.node.lineno - 1 : each.node.end_lineno]
            if "release" not in stated:
                warnings.warn(
                    f"{name} holds release = {release.value}, which gcbmonitor 1.6.0 saved whether "
                    "or not it was chosen. It is ignored; to choose a release, pass --release.",
                    stacklevel=2,
                )
    return "\n".join(lines)


def _assignments(source: str) -> list[_Assignment]:
    """The plain ones, with each value in Python's own spelling."""
    tree = ast.parse(re.sub(r"(?m)^[%!].*", "", source))
    return [
        _Assignment(node.targets[0].id, ast.unparse(node.value), node)
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    ]


def _with_value(source: str, name: str, value: str) -> str:
    """The last assignment to that name gets the value, and keeps its comment."""
    last = {each.name: each.node for each in _assignments(source)}.get(name)
    if last is None:
        return f"{source}\n{name} = {value}"
    lines = source.encode().split(b"\n")  # since Python counts columns in bytes
    first, final = last.lineno - 1, (last.end_lineno or last.lineno) - 1
    before, after = lines[first][: last.col_offset], lines[final][last.end_col_offset :]
    lines[first : final + 1] = [before + f"{name} = {value}".encode() + after]
    return b"\n".join(lines).decode()
