"""Where the data and the report notebook are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

DEFAULT_DATA_DIR = Path("data")
BUNDLED_DATA = _ROOT / "data"
REGISTRATION = BUNDLED_DATA / "second-watch.json"
REPORT_NOTEBOOK = _ROOT / "notebooks" / "yearly_report.ipynb"
