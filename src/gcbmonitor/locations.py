"""Where the data and the report notebook are, in a wheel and in a checkout."""

from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

DEFAULT_DATA_DIR = Path("data")
BUNDLED_DATA = _ROOT / "data"
REGISTRATION = BUNDLED_DATA / "second-watch.json"
REPORT_NOTEBOOK = _ROOT / "notebooks" / "yearly_report.ipynb"


def data_at_hand() -> Path:
    """The default folder, for reading and adding: the checkout's, or outside one `data` here.

    Up to 1.4.0 `add` made a `data` wherever it stood. One that holds releases stays in use there.
    """
    checkouts = checkout_data_above(DEFAULT_DATA_DIR)
    if checkouts is None or any(DEFAULT_DATA_DIR.glob("release-[0-9][0-9][0-9][0-9].*")):
        return DEFAULT_DATA_DIR
    return checkouts


def checkout_data_above(folder: Path) -> Path | None:
    """For a `data` lower down in a checkout, such as notebooks/data, the checkout's own."""
    with suppress(OSError):  # a folder above us may be closed to us
        if folder.name == DEFAULT_DATA_DIR.name and not (folder / REGISTRATION.name).is_file():
            for above in folder.parent.resolve().parents:
                if (above / DEFAULT_DATA_DIR / REGISTRATION.name).is_file():
                    return above / DEFAULT_DATA_DIR
    return None
