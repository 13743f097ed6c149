"""Execute a notebook, and keep nothing in it of the machine or the time."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from ..errors import MonitorError

_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"}
_OF_ONE_RUN = ("papermill", "execution", "trusted")
_PERSONAL_SETTINGS = (
    *("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONINSPECT"),
    *("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"),
)
_NO_MEMORY = re.compile(r"MemoryError|failed to map segment|annot allocate memory|bad_alloc")


def execute(notebook: Path, parameters: dict[str, Any], folder: Path | None = None) -> Any:
    """The notebook, executed in `folder` or else the current one, without the user's profile.

    papermill gets a process of its own, since it takes over signals and swallows interruptions.
    """
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "notebook.ipynb"
        copy.write_bytes(notebook.read_bytes())
        worker = [sys.executable, "-P", "-m", f"{__package__}.worker"]
        with subprocess.Popen(
            [*worker, copy, copy, json.dumps(parameters)],
            cwd=folder,
            env=_clean_environment(Path(scratch)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                log = process.communicate()[0].strip()
            finally:
                process.terminate()
        executed = nbformat.read(copy, as_version=4) if process.returncode == 0 else None
    if executed is None or any(c.metadata.papermill.status != "completed" for c in executed.cells):
        raise MonitorError(_cause(notebook.name, log))
    executed.metadata = {"kernelspec": executed.metadata.kernelspec, "language_info": _LANGUAGE}
    for index, cell in enumerate(executed.cells):
        kept = (item for item in cell.metadata.items() if item != ("tags", []))
        cell.metadata = {key: value for key, value in kept if key not in _OF_ONE_RUN}
        cell.id = f"cell-{index}"
    return nbformat.from_dict(executed)


def _cause(name: str, log: str) -> str:
    """From the worker's last line, which is "ErrorName: message" if a cell failed."""
    kind, _, message = log.rpartition("\n")[2].partition(":")
    if kind == "MonitorError":
        return message.strip()
    need = "a notebook needs up to 400 MB"
    if _NO_MEMORY.search(log):
        return f"{name} ran out of memory; {need}"
    if kind in ("", "DeadKernelError", "CellExecutionError") or "Kernel died" in message:
        return f"{name} failed: its kernel died, which mostly means a lack of memory; {need}"
    return f"{name} failed: {kind}:{message}".rstrip(":")


def _clean_environment(scratch: Path) -> dict[str, str]:
    """No start-up files, no plot settings, and no modules from the working folder."""
    (scratch / "matplotlibrc").touch()
    entries = (Path(each).resolve() for each in os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {name: value for name, value in os.environ.items() if name not in _PERSONAL_SETTINGS} | {
        "IPYTHONDIR": str(scratch / "ipython"),
        "JUPYTER_CONFIG_DIR": str(scratch / "jupyter"),
        "JUPYTER_DATA_DIR": str(scratch / "jupyter"),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "PYTHONPATH": os.pathsep.join(str(each) for each in entries if each != Path.cwd()),
        "PYTHONIOENCODING": "utf-8",
        "OPENBLAS_NUM_THREADS": "1",  # the matrices are tiny, and threads only wait on each other
    }
