"""Execute a notebook, and keep nothing in it of the machine or the time."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from ..errors import MonitorError

_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"}


def execute(notebook: Path, parameters: dict[str, Any]) -> Any:
    """The executed notebook.

    papermill gets a process of its own, since it takes over signals and swallows interruptions.
    """
    with tempfile.TemporaryDirectory() as scratch:
        # papermill reads braces in a path as a template, so it gets a plain one.
        copy = Path(scratch) / "notebook.ipynb"
        copy.write_bytes(notebook.read_bytes())
        worker = [sys.executable, "-P", "-m", f"{__package__}.worker"]
        with subprocess.Popen(
            [*worker, copy, copy, json.dumps(parameters)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process:
            try:
                log = process.communicate()[0].strip().splitlines() or ["it was stopped"]
            finally:
                process.terminate()
        executed = nbformat.read(copy, as_version=4) if process.returncode == 0 else None
    if executed is None or any(c.metadata.papermill.status != "completed" for c in executed.cells):
        raise MonitorError(f"{notebook.name} failed: {log[-1]}")
    executed.metadata = {"kernelspec": executed.metadata.kernelspec, "language_info": _LANGUAGE}
    for index, cell in enumerate(executed.cells):
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        cell.id = f"cell-{index}"
    return nbformat.from_dict(executed)
