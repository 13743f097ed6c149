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
    """Return the nearest `data` that holds releases, from here upward, or else `data` here."""
    for folder in (DEFAULT_DATA_DIR, *(above / DEFAULT_DATA_DIR for above in Path.cwd().parents)):
        with suppress(OSError):  # a folder above us may be closed to us
            if any(folder.glob("release-[0-9][0-9][0-9][0-9].*")):
                return folder
    return DEFAULT_DATA_DIR


def checkout_data_above(folder: Path) -> Path | None:
    """For a `data` lower down in a checkout, such as notebooks/data, the checkout's own."""
    with suppress(OSError):  # a folder above us may be closed to us
        if folder.name == DEFAULT_DATA_DIR.name and not (folder / REGISTRATION.name).is_file():
            for above in folder.parent.resolve().parents:
                if (above / DEFAULT_DATA_DIR / REGISTRATION.name).is_file():
                    return above / DEFAULT_DATA_DIR
    return None
