"""Display for the notebooks: rounded so that every machine agrees, and saved on request."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from ..analysis.record import Record
from ..arguments import as_path
from ..errors import MonitorError
from ..phrases import closed, fixed
from .captions import labelled
from .inert_csv import NOTICE_COLUMN, write_csv
from .lead import notice_of
from .refusals import watch_this_cell
from .theme import STYLE, load_backend

_SCREEN_DPI, _SLIDE_DPI, _PRINT_DPI = 150, 220, 300
_QUICK = {"compress_level": 2}
# With any layout engine, even "none", each format would draw a finished figure twice.
_NO_LAYOUT: Any = {"figure.constrained_layout.use": False, "figure.autolayout": False}
_FEW_DETECT = 0.1  # below this power, the alarms are mostly false, and their mean time says little
_FILE_NAME = r"[^\x00-\x1f/\\]{1,100}"


def say(*paragraphs: str) -> None:
    """Show Markdown. Text from a file belongs in a table, where it is escaped."""
    text = "\n\n".join(paragraph for paragraph in paragraphs if paragraph)
    if text:
        display({"text/markdown": text, "text/plain": text}, raw=True)


def attach(metadata: Mapping[str, Any]) -> None:
    """Store facts among the notebook's outputs, without showing anything."""
    display({"text/plain": ""}, metadata=metadata, raw=True)


def show_table(table: pd.DataFrame, decimals: int | Mapping[Any, int] = 2) -> None:
    shown = _rounded(_flat(table), decimals)

    def row(tag: str, cells: Iterable[str]) -> str:
        return "".join(f"<{tag}>{escape(cell, False)}</{tag}>" for cell in cells)

    body = "".join(f"<tr>{row('td', cells)}</tr>\n" for cells in shown.to_numpy())
    # MathJax would take a pair of dollar signs in a file's name for a formula.
    html = (
        '<div class="table"><table class="dataframe tex2jax_ignore mathjax_ignore">'
        f"<thead><tr>{row('th', shown.columns)}</tr></thead><tbody>{body}</tbody></table></div>"
    )
    display({"text/html": html, "text/plain": shown.to_string(index=False)}, raw=True)


@dataclass(frozen=True)
class Exhibits:
    """Shows tables and figures, and writes them under `folder` if there is one."""

    folder: Path | None = None
    # The results that a report has shown here. A reader's own chart must say if one is a what-if.
    results: list[Record] = field(default_factory=list, init=False, repr=False, compare=False)
    # What has been saved, for a report's workbook. `on_save` is told of each file.
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)
    on_save: list[Callable[[Path], None]] = field(default_factory=list, init=False, repr=False)

    @property
    def _notice(self) -> str:
        return next(filter(None, map(notice_of, self.results)), "")

    def table(self, table: pd.DataFrame, name: str, decimals: int | Mapping[Any, int] = 2) -> None:
        """Show a table, and save it. `decimals` may be given by column."""
        self.save(table, name)
        show_table(table, decimals)

    def save(self, table: pd.DataFrame, name: str) -> None:
        """Save a table at full precision, without showing it."""
        if self.folder:
            notice = {NOTICE_COLUMN: self._notice} if self._notice else {}
            with self.saving("tables", name, "csv") as path:
                self.tables[name] = _flat(table)
                write_csv(self.tables[name].assign(**notice), path)

    def figure(self, figure: Figure, name: str, finding: str = "") -> None:
        """Show a figure and save it. Its title and `finding` are the alternative text."""
        self.labelled_figure(figure, name, finding, self._notice, dpi=_PRINT_DPI)

    def labelled_figure(
        self,
        figure: Figure,
        name: str,
        finding: str,
        above: str = "",
        below: str = "",
        dpi: int = _SLIDE_DPI,
    ) -> None:
        """The saved copies, which travel without their page, get a text `above` and `below`."""
        self.save_figure(figure, name, above, below, dpi)
        image = io.BytesIO()
        with plt.rc_context(_NO_LAYOUT):
            figure.savefig(image, format="png", dpi=_SCREEN_DPI, metadata={"Software": None})
        plt.close(figure)
        title = (figure.get_suptitle() or figure.axes[0].get_title("left")).replace("\n", " ")
        title = f"{closed(title)} {finding}" if finding else title
        display(
            {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": title},
            metadata={"image/png": {"width": round(96 * figure.get_figwidth()), "alt": title}},
            raw=True,
        )

    def save_figure(
        self, figure: Figure, name: str, above: str, below: str, dpi: int = _SLIDE_DPI
    ) -> None:
        """Fix a figure's layout and save it, without showing it."""
        figure.draw_without_rendering()
        with plt.rc_context(_NO_LAYOUT):
            figure.set_layout_engine(None)
            if self.folder:
                with labelled(figure, above, below) as extent:
                    with self.saving("figures", name, "png") as path:
                        figure.savefig(path, bbox_inches=extent, dpi=dpi, pil_kwargs=_QUICK)
                    with self.saving("figures", name, "pdf") as path:
                        figure.savefig(path, bbox_inches=extent, metadata={"CreationDate": None})

    @contextmanager
    def saving(self, kind: str, name: str, suffix: str) -> Iterator[Path]:
        """Give the path at which to save an exhibit."""
        if not re.fullmatch(_FILE_NAME, str(name)):
            raise MonitorError(
                f"{name!r:.60} cannot name an exhibit, since it names its file: use up to 100 "
                "characters, and no slash"
            )
        folder = Path(self.folder or ".") / kind
        folder.mkdir(parents=True, exist_ok=True)
        yield (path := folder / f"{name}.{suffix}")
        for listener in self.on_save:
            listener(path)


def power_by_method(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Power, and detection time in brackets, with a column for each method."""
    cells = [
        f"{row.power:.3f}" + (f" ({row.detection_time:.1f})" if row.power > _FEW_DETECT else "")
        for row in table.itertuples()
    ]
    return table.assign(cell=cells).pivot_table("cell", by, "method", aggfunc="first", sort=False)


def start(output_dir: str | None = None) -> Exhibits:
    """Set the theme, and return what shows and saves exhibits.

    Call it first in the cell that checks the parameters. If that cell fails, later cells stop.
    """
    watch_this_cell()
    folder = _exhibits_folder(output_dir) if output_dir else None
    load_backend()
    plt.style.use(["default", STYLE])  # whatever a matplotlibrc says
    return Exhibits(folder)


def _exhibits_folder(output_dir: Any) -> Path:
    name = "parameter output_dir"
    # papermill makes a number of "2026".
    folder = as_path(str(output_dir) if isinstance(output_dir, int) else output_dir, name)
    if any(each.is_file() for each in (folder, *folder.parents)):
        raise MonitorError(f"{name} must be a folder or None, not {output_dir!r}")
    if (folder / "result.json").is_file() and (folder / "report.html").is_file():
        raise MonitorError(
            f"{name} is the folder of a finished report, whose files this run would overwrite or "
            "mix with its own; choose another folder, or use `gcb-monitor report --out`"
        )
    return folder


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its row labels as columns, and with one row of plain headings."""
    table = pd.DataFrame(table)
    only_counts = not any(table.index.names) and table.index.equals(pd.RangeIndex(len(table)))
    names = ["" if name is None else name for name in table.index.names]
    flat = table.reset_index(drop=only_counts, names=names, allow_duplicates=True)
    labels = [
        " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
        for label in flat.columns
    ]
    return flat.set_axis(labels, axis="columns")


def _rounded(table: pd.DataFrame, decimals: int | Mapping[Any, int]) -> pd.DataFrame:
    def text(value: Any, places: int) -> str:
        if pd.isna(value):
            return ""
        return fixed(value, places) if isinstance(value, float) else str(value)

    places = dict.fromkeys(table, decimals) if isinstance(decimals, int) else decimals
    columns = [[text(v, places.get(name, 2)) for v in column] for name, column in table.items()]
    return pd.DataFrame(dict(enumerate(columns))).set_axis(table.columns, axis="columns")
