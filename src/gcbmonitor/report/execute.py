"""Execute a notebook, and keep nothing in it of the machine or the time."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import yaml
from ipykernel.kernelspec import write_kernel_spec

from ..errors import MonitorError

_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"}
_OF_ONE_RUN = ("papermill", "execution", "trusted")
_PERSONAL_SETTINGS = (
    *("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONINSPECT", "JUPYTER_CONFIG_PATH"),
)
_NO_MEMORY = re.compile(r"MemoryError|failed to map segment|annot allocate memory|bad_alloc")


def execute(notebook: Any, name: str, parameters: Mapping[str, Any], folder: Path) -> Any:
    """The notebook, run by papermill's command in `folder`, without the user's profile.

    `name` is what an error calls it.
    """
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        log = _papermill(notebook, parameters, folder.absolute(), scratch)
        saved = scratch / "out.ipynb"
        executed = nbformat.read(saved, as_version=4) if saved.exists() else None
    if cause := _failure(executed, name, log):
        raise MonitorError(cause)
    return _without_traces(executed)


def _papermill(notebook: Any, parameters: Mapping[str, Any], folder: Path, scratch: Path) -> str:
    """Leaves out.ipynb in `scratch`. The names are relative, since braces would be templates."""
    # This interpreter, whatever the user has registered under the name python3.
    write_kernel_spec(scratch / "jupyter/kernels/python3")
    fresh = nbformat.from_dict({**notebook, "metadata": {"kernelspec": _KERNEL}})
    (scratch / "in.ipynb").write_text(nbformat.v4.writes(fresh), encoding="utf-8")
    (scratch / "parameters.yaml").write_text(yaml.safe_dump(dict(parameters)), encoding="utf-8")
    command = [sys.executable, "-P", "-m", "papermill", "in.ipynb", "out.ipynb"]
    options = ["-f", "parameters.yaml", "--no-progress-bar", "--no-request-save-on-cell-execute"]
    with subprocess.Popen(
        [*command, *options, "--cwd", folder],
        cwd=scratch,
        env=clean_environment(scratch),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            log = process.communicate()[0].strip()
        finally:
            process.terminate()
    return (log or "no cause was given") if process.returncode else ""


def _failure(executed: Any, name: str, log: str) -> str:
    """Why the run did not reach its end. papermill takes `sys.exit()` for a success."""
    need = "a notebook needs up to 400 MB"
    if _NO_MEMORY.search(log):
        return f"{name} ran out of memory; {need}"
    if "Kernel died" in log:
        return f"{name} failed: its kernel died, which mostly means a lack of memory; {need}"
    for cell in executed.cells if executed else ():
        errors = [each for each in cell.get("outputs", []) if each.output_type == "error"]
        if errors and (log or cell.metadata.papermill.status != "completed"):
            kind, message = errors[0].ename, " ".join(errors[0].evalue.split())
            place = f"in the cell that starts {opening_of(cell)}"
            if kind == "SystemExit":
                return f"{name} stops itself, by an exit {place}; a report needs every cell"
            return (
                message if kind == "MonitorError" else f"{name} failed: {kind}: {message} ({place})"
            )
    return f"{name} failed: {log.splitlines()[-1]}" if log else ""


def opening_of(cell: Any) -> str:
    """How a message names a cell."""
    return repr(cell.source.strip().partition("\n")[0][:60])


def _without_traces(executed: Any) -> Any:
    executed.metadata = {"kernelspec": _KERNEL, "language_info": _LANGUAGE}
    for index, cell in enumerate(executed.cells):
        kept = (item for item in cell.metadata.items() if item != ("tags", []))
        cell.metadata = {key: value for key, value in kept if key not in _OF_ONE_RUN}
        cell.id = f"cell-{index}"
    return nbformat.from_dict(executed)


def clean_environment(scratch: Path) -> dict[str, str]:
    """No start-up files, no plot settings, and no modules from the working folder."""
    (scratch / "matplotlibrc").touch()
    entries = (Path(each).resolve() for each in os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {name: value for name, value in os.environ.items() if name not in _PERSONAL_SETTINGS} | {
        "IPYTHONDIR": str(scratch / "ipython"),
        "JUPYTER_CONFIG_DIR": str(scratch / "jupyter"),
        "JUPYTER_DATA_DIR": str(scratch / "jupyter"),
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "PYTHONPATH": os.pathsep.join(str(each) for each in entries if each != Path.cwd()),
        "PYTHONIOENCODING": "utf-8",
        "OPENBLAS_NUM_THREADS": "1",  # the matrices are tiny, and threads only wait on each other
    }
