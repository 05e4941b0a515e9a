"""The chapters for a lecture hall: served by Voila, in large type, without their exercises."""

import tempfile
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import nbformat

from .files import WorkbookError, notebooks_in
from .launch import serve, with_defaults
from .refresh import METADATA, read

EXERCISE = "exercise"  # the tag on every cell of an exercise
HIDDEN = "remove-input"


def find_chapter(name: str, folder: Path) -> Path:
    """The notebook meant by "6", "06", "rejection", "06_rejection.ipynb" or a path."""
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name).resolve()
    chapters = notebooks_in(folder, solutions=False)
    wanted = name.lower().removesuffix(".ipynb").replace(" ", "_")
    if wanted.isdecimal():
        found = [path for path in chapters if path.stem.startswith(f"{int(wanted):02}_")]
    else:
        found = [path for path in chapters if wanted in path.stem.lower()]
    if len(found) != 1:
        choices = ", ".join(path.stem for path in found or chapters)
        raise WorkbookError(f"{name!r} does not name one chapter: choose from {choices}")
    return found[0]


def for_the_hall(notebook: Any) -> Any:
    """`notebook` without its exercises, with the calls of demos hidden, and in large type."""
    notebook.cells = [c for c in notebook.cells if EXERCISE not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if cell.source.startswith("demos."):  # a demo shows its own call
                cell.metadata.setdefault("tags", []).append(HIDDEN)
    look = files(__package__).joinpath("hall.html").read_text(encoding="utf-8")
    notebook.cells.insert(
        0, nbformat.v4.new_code_cell(f"%%html\n{look}", metadata={"tags": [HIDDEN]})
    )
    notebook.metadata.update(nbformat.from_dict(METADATA))
    return notebook


def present(chapter: Path, options: Sequence[str]) -> int:
    """Serve `chapter`, and its neighbours so that its links work, until Voila is stopped."""
    with tempfile.TemporaryDirectory(prefix="simlib-hall-") as hall:
        for path in notebooks_in(chapter.parent, solutions=False):
            try:
                nbformat.write(for_the_hall(read(path)), Path(hall, path.name))
            except WorkbookError:
                if path == chapter:  # a damaged neighbour should not stop a lecture
                    raise
        defaults = {
            "--Hall.chapter": chapter.name,
            "--VoilaConfiguration.strip_sources": "False",
            "--VoilaConfiguration.show_tracebacks": "True",
            # Each page load starts a kernel. This ends those whose page has been closed.
            "--MappingKernelManager.cull_idle_timeout": "300",
            "--MappingKernelManager.cull_interval": "60",
            "--TagRemovePreprocessor.enabled": "True",
            "--TagRemovePreprocessor.remove_input_tags": HIDDEN,
        }
        return serve(f"{__package__}.hall", [hall, *with_defaults(defaults, options, "--Voila.ip")])
