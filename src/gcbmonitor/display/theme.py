"""The one look of every figure: colour-blind-safe, with one colour for each release and method."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import seaborn as sns
from cycler import cycler

from ..maths.options import METHOD_NAMES

INK, GREY = "#222222", "#777777"
# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, VERMILION, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"
PALETTE = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, "#56B4E9"]
METHOD_COLOURS = dict(zip(METHOD_NAMES, cycle([GREY, BLUE, GREEN, VERMILION, *PALETTE[3:]])))

# Mostly Paul Tol's muted palette, ordered so that neighbours differ. It repeats every ten releases.
_RELEASE_COLOURS = (
    *("#332288", "#88CCEE", ORANGE, "#117733", "#CC6677"),
    *("#44AA99", "#882255", "#999933", "#AA4499", "#000000"),
)
_FIRST_COLOURED_RELEASE = 2017
_LEVEL_STYLES = [("#7A1F00", "-"), (VERMILION, "--"), ("#B07A00", "-."), (GREY, ":")]

WIDTH = 8.0
NARROW = 5.0
# At the width NARROW, this text is over 10 pixels high on a phone.
FOR_A_PHONE: Any = dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "axes.labelsize"), 11.5)
FOR_A_PHONE |= {"legend.fontsize": 11.5, "axes.titlesize": 12, "figure.titlesize": 13}
STYLE: Any = {
    **sns.axes_style("whitegrid"),
    **sns.plotting_context("notebook", font_scale=0.85),
    "font.family": "DejaVu Sans",  # it ships with matplotlib, so every machine has it
    "figure.figsize": (WIDTH, 4.0),
    "figure.constrained_layout.use": True,
    "figure.titlesize": 11.5,
    "figure.titleweight": "bold",
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def load_backend() -> None:
    """Make matplotlib load its backend, which changes some settings with the first figure."""
    plt.close(plt.figure())


@contextmanager
def styled(**settings: Any) -> Iterator[None]:
    """Draw in our style, and leave the caller's settings as they were."""
    # In Jupyter the backend turns on the showing of plots, and leaving the context would undo that.
    load_backend()
    with plt.rc_context(STYLE | settings):
        yield


def release_colour(year: int) -> str:
    return _RELEASE_COLOURS[(year - _FIRST_COLOURED_RELEASE) % len(_RELEASE_COLOURS)]


def level_style(rank: int) -> dict[str, Any]:
    """The line of a level, by its rank from the strictest."""
    colour, dashes = _LEVEL_STYLES[rank % len(_LEVEL_STYLES)]
    return {"color": colour, "linestyle": dashes}
