"""Run notebooks and store their outputs, in a form that changes only when the results do."""

from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from .files import WorkbookError, write_if_changed
from .saving import keep_stills

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
CELL_SECONDS = 120


def read(path: Path) -> Any:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise WorkbookError(f"{path} is not a notebook: {error}") from None


def refresh(path: Path) -> bool:
    """Run the notebook at `path` from the top and save it. Returns whether the file changed."""
    notebook, before = read(path), path.read_bytes()
    # With no folders to search, "python3" can only mean the Python that is running now.
    kernels = KernelSpecManager(kernel_dirs=[])
    client = NotebookClient(
        notebook,
        km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels),
        timeout=CELL_SECONDS,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        client.execute(cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise WorkbookError(f"{path.name} failed, and was left as it was.\n{error}") from None
    if path.read_bytes() != before:
        raise WorkbookError(f"{path.name} was saved while it ran, and was left as it is")
    keep_stills(notebook)
    notebook.metadata.update(nbformat.from_dict(METADATA))
    return write_if_changed(path, (nbformat.writes(notebook) + "\n").encode())
