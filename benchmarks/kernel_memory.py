"""The peak resident memory of each notebook's kernel, on Linux."""

import tempfile
from pathlib import Path

import jupytext
import nbformat

from gcbmonitor.report.execute import execute

ROOT = Path(__file__).resolve().parents[1]
PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000)"


def main() -> None:
    for source in sorted(ROOT.glob("notebooks/*.py")):
        notebook = jupytext.read(source)
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch, f"{source.stem}.ipynb")
            nbformat.write(notebook, copy)
            peak = execute(copy, {}, Path(scratch)).cells[-1].outputs[0].text.strip()
        print(f"{source.stem}: {peak} MB")


if __name__ == "__main__":
    main()
