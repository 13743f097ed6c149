"""Run one notebook through papermill: python -m ... SOURCE TARGET PARAMETERS_AS_JSON."""

import json
import sys

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from traitlets import default


class OwnKernel(AsyncKernelManager):
    """Runs this interpreter, whatever the user has registered under the name python3."""

    @default("kernel_spec_manager")
    def _no_registered_kernels(self) -> KernelSpecManager:
        return KernelSpecManager(kernel_dirs=[])


def main(source: str, target: str, parameters: str) -> None:
    # papermill reads a path as a template.
    source, target = (path.replace("{", "{{").replace("}", "}}") for path in (source, target))
    try:
        papermill.execute_notebook(
            source,
            target,
            json.loads(parameters),
            kernel_name="python3",
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=OwnKernel,
            shutdown_kernel="immediate",  # a tidy exit takes most of a second, and saves nothing
        )
    except papermill.PapermillExecutionError as error:
        start = error.source.strip().partition("\n")[0][:60]
        place = "" if error.ename == "MonitorError" else f" (in the cell that starts {start!r})"
        sys.exit(f"{error.ename}: {' '.join(error.evalue.split())}{place}")
    except DeadKernelError:
        sys.exit("DeadKernelError")


if __name__ == "__main__":
    main(*sys.argv[1:])
