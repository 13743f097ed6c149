"""What happens in one live kernel, as in JupyterLab, where Run All may go on after an error."""

import book
import jupytext
import pytest
from jupyter_client.manager import start_new_kernel

pytestmark = pytest.mark.upkeep


@pytest.fixture
def run():
    manager, client = start_new_kernel(kernel_name="python3")

    def run(source):
        """The kind of each output: a MIME type, or an error's name."""
        messages = []
        client.execute_interactive(source, output_hook=messages.append, stop_on_error=False)
        shown = [each["content"] for each in messages]
        return [k for c in shown for k in c.get("data", [c["ename"]] if "ename" in c else [])]

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_the_first_plot_leaves_later_plots_switched_on(run):
    assert "image/png" in run("import gcbmonitor; gcbmonitor.monitor(2021).plot()")
    assert "image/png" in run("import matplotlib.pyplot as plt; plt.plot([1, 2])")


@pytest.mark.parametrize(
    ("name", "wrong"), [("03_misreporting", "m = 20"), ("yearly_report", "horizon = 0")]
)
def test_no_cell_shows_a_result_until_a_refused_parameter_is_mended(run, name, wrong):
    cells = jupytext.read(book.FOLDER / f"{name}.py").cells
    parameters, set_up, *later = [cell.source for cell in cells if cell.cell_type == "code"]

    def run_all(first, count):
        return {kind for cell in (first, set_up, *later[:count]) for kind in run(cell)}

    assert "MonitorError" not in run_all(parameters, 1)
    assert run_all(f"{parameters}\n{wrong}", None) == {"MonitorError"}
    assert run("1 + 1") == ["MonitorError"]
    assert "MonitorError" not in run_all(parameters, 1)
    assert run("1 + 1") == ["text/plain"]
