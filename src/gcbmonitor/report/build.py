"""Run the report notebook, and put its three files in place together."""

from pathlib import Path
from typing import Any

import nbformat

from ..atomic import write_together
from ..errors import MonitorError
from ..locations import REPORT_NOTEBOOK
from ..monitoring import monitor
from ..result import Result
from .execute import execute
from .page import render_page


def write_report(
    out: str | Path,
    release: int | None = None,
    *,
    data_dir: str | Path | None = None,
    **design: Any,
) -> Result:
    """Write report.html, report.ipynb and result.json into the folder `out`.

    If anything fails, an earlier report in that folder stays as it was.

    Args:
        out: The folder. It is created if need be.
        release: As for :func:`monitor`.
        data_dir: As for :func:`monitor`.
        **design: ``alphas``, ``horizon``, ``baseline_end``, ``model`` and ``method``, likewise.
    """
    out = Path(out)
    if out.exists() and not out.is_dir():
        raise MonitorError(f"{out} is a file; the report needs a folder")
    # Run here first, so that bad input fails at once and in one line.
    result = monitor(release, data_dir=data_dir, releases=None, **design)
    chosen = result.design
    notebook = execute(
        REPORT_NOTEBOOK,
        {
            "release": result.release,
            "alphas": list(chosen.alphas),
            "horizon": chosen.horizon or "inf",
            "baseline_end": chosen.baseline_end,
            "model": chosen.model,
            "method": chosen.method,
            "data_dir": None if data_dir is None else str(data_dir),
        },
    )
    page = render_page(notebook, f"Global Carbon Budget {result.release}: monitoring report")
    write_together(
        {
            out / "report.ipynb": nbformat.writes(notebook).encode(),
            out / "result.json": result.to_json().encode(),
            out / "report.html": page.encode(),
        }
    )
    return result
