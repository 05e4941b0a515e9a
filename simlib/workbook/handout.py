"""Copy the chapters into a reader's own folder, without ever replacing what is there."""

from pathlib import Path
from typing import NamedTuple

from .files import WorkbookError, notebooks_in, write_if_absent


class Handout(NamedTuple):
    copied: list[str]
    kept: list[str]  # already there, and left alone


def hand_out(source: Path, folder: Path, solutions: bool) -> Handout:
    if folder.exists() and not folder.is_dir():
        raise WorkbookError(f"{folder} is a file: name a folder")
    handout = Handout([], [])
    for notebook in notebooks_in(source, solutions):
        name = notebook.relative_to(source)
        is_new = write_if_absent(folder / name, notebook.read_bytes())
        (handout.copied if is_new else handout.kept).append(name.as_posix())
    return handout
