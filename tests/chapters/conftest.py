import warnings

import book
import jupytext
import matplotlib.pyplot as plt
import pytest


@pytest.fixture
def run(monkeypatch):
    """Runs a chapter's cells as papermill would, but in this process, and returns what it shows."""

    def run(name, cells=None, on_warning="error", edit=("", ""), **chosen):
        twin = jupytext.read(book.FOLDER / f"{name}.py")
        first, *rest = [cell.source for cell in twin.cells if cell.cell_type == "code"]
        shown, names = [], {}
        monkeypatch.syspath_prepend(book.FOLDER)
        monkeypatch.setattr(
            "gcbmonitor.display.notebook.display", lambda data, **_: shown.append(data)
        )
        exec(first, names)
        assert set(chosen) <= set(names)
        names.update(chosen)
        with plt.rc_context(), warnings.catch_warnings():
            warnings.simplefilter(on_warning)
            for source in rest[:cells]:
                exec(source.replace(*edit), names)
        return "\n".join(each["text/plain"] for each in shown)

    return run
