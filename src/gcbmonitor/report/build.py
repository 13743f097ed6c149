"""Run the report notebook, and put its files in place together."""

import pickle
import tempfile
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import nbformat

from .. import __version__
from ..analysis.result import Result
from ..atomic import write_together
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..errors import MonitorError, refuse_table
from ..locations import REPORT_NOTEBOOK, _data_at_hand
from .execute import execute
from .page import render_page

_HAND_BACK = "import pathlib, pickle; pathlib.Path({!r}).write_bytes(pickle.dumps(result));"
# What not every report has. An earlier report's copy must not pass for this one's.
_OCCASIONAL = {
    *(
        f"figures/report_{n}.{kind}"
        for n in ("examination", "imbalance")
        for kind in ("png", "pdf")
    ),
    *(
        f"tables/report_{name}.csv"
        for name in (
            *("changes", "imbalance", "firmness", "variants", "second_watch", "outlook", "record"),
            *("families", "examination", "revisions", "methods", "shortfall"),
        )
    ),
}


def write_report(
    out: str | Path,
    release: int | None = None,
    *,
    data_dir: str | Path | None = None,
    **design: Any,
) -> Result:
    """Write report.html, report.ipynb and result.json into the folder `out`.

    Its charts go to ``figures/`` there, as PNG and PDF, and its tables to ``tables/``, as CSV.
    If anything fails, an earlier report in that folder stays as it was.

    Args:
        out: The folder. It is created if need be.
        release: As for :func:`monitor`.
        data_dir: As for :func:`monitor`.
        **design: ``alphas``, ``horizon``, ``baseline_end``, ``model`` and ``method``, likewise.
    """
    refuse_table(out, "the report's folder")
    if unknown := sorted(design.keys() - asdict(Design()).keys()):
        raise MonitorError(
            f"a report has no option {unknown[0]}; for a release of your own, save its to_csv(), "
            "store that with add_release, and pass the same data_dir"
        )
    out = Path(out)
    if out.exists() and not out.is_dir():
        raise MonitorError(f"{out} is a file; the report needs a folder")
    for folder in (out / "figures", out / "tables"):
        if folder.exists() and not folder.is_dir():
            raise MonitorError(f"{folder} is a file; the report needs a folder of that name")
    # Checked here, so that a bad option fails at once.
    chosen = parse_design(**asdict(Design()) | design)
    release = choose_year(StoredReleases(data_dir), release)
    parameters = {
        "release": release,
        "alphas": list(chosen.alphas),
        "horizon": chosen.horizon or "inf",
        "baseline_end": chosen.baseline_end,
        "model": chosen.model,
        "method": chosen.method,
    }
    notebook, result, exhibits = _run_apart(parameters, data_dir)
    title = f"Global Carbon Budget {result.release}: monitoring report"
    page = render_page(notebook, title, _imprint(result))
    write_together(
        {
            **{out / name: content for name, content in exhibits.items()},
            out / "report.ipynb": nbformat.writes(notebook).encode(),
            out / "result.json": result.to_json().encode(),
            out / "report.html": page.encode(),
        }
    )
    for name in _OCCASIONAL - exhibits.keys():
        with suppress(OSError):
            (out / name).unlink()
    return result


def _imprint(result: Result) -> str:
    """For the top of a printed page, which travels without its file."""
    source = result.releases[result.release].provenance
    return (
        f"Made on {date.today():%Y-%m-%d} with gcbmonitor {__version__}. Source: Global "
        f"Carbon Project, Global Carbon Budget {result.release}, version {source.version}. "
        "Test: Bennedsen (2021)."
    )


def _run_apart(
    parameters: dict[str, Any], data_dir: str | Path | None
) -> tuple[Any, Result, dict[str, bytes]]:
    """Run the notebook in an empty folder, and take the result and the exhibits from its kernel.

    The monitor thus runs once, and the page and the JSON come from the very same object.
    """
    data = Path(_data_at_hand() if data_dir is None else data_dir).expanduser().absolute()
    with tempfile.TemporaryDirectory() as scratch:
        source, handed_back = Path(scratch, REPORT_NOTEBOOK.name), Path(scratch, "result.pickle")
        notebook = nbformat.read(REPORT_NOTEBOOK, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(_HAND_BACK.format(str(handed_back))))
        nbformat.write(notebook, source)
        located = parameters | {"data_dir": str(data) if data.is_dir() else None}
        notebook = execute(source, located | {"output_dir": "exhibits"}, Path(scratch))
        saved = sorted(Path(scratch, "exhibits").glob("*/*"))
        exhibits = {f"{path.parent.name}/{path.name}": path.read_bytes() for path in saved}
        result = pickle.loads(handed_back.read_bytes())
    notebook.cells.pop()
    # The saved notebook names the data folder as the caller did, and not by this machine's path.
    as_given = parameters | {"data_dir": data_dir and str(data_dir)}
    lines = "".join(f"{name} = {value!r}\n" for name, value in as_given.items())
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.source, cell.metadata = f"# Parameters\n{lines}", {"tags": cell.metadata.tags}
    return notebook, result, exhibits
