"""Run a report's notebook in this process, with the outputs that a kernel would give it."""

import contextlib
from unittest import mock

import matplotlib.pyplot as plt
from nbformat.v4 import new_output
from papermill.parameterize import parameterize_notebook

from gcbmonitor.report.execute import _KERNEL


def execute(notebook, _name, parameters, folder):
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    notebook.metadata.papermill = {}
    notebook, names = (
        parameterize_notebook(notebook, parameters, kernel_name="python3", language="python"),
        {},
    )
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
    notebook.metadata = {"kernelspec": _KERNEL}
    with contextlib.chdir(folder), plt.rc_context():
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):

            def display(data, metadata=None, raw=True, outputs=cell.outputs):
                outputs.append(new_output("display_data", data, metadata=metadata or {}))

            with mock.patch("gcbmonitor.display.notebook.display", display):
                exec(cell.source, names)
    return notebook
