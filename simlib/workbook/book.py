"""The chapters as a static site, built by Sphinx and MyST-NB from their stored outputs."""

import re
import shutil
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

import nbformat

from .files import WorkbookError, notebooks_in, write_if_changed
from .refresh import read
from .saving import keep_stills

TITLE = "Random variate generation"
MANIFEST = ".simlib-book"  # lists the files of the last build, which the next one may replace
SETTINGS = {
    "project": TITLE,
    "html_title": TITLE,
    "extensions": ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline"],
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 3,
    "nb_execution_mode": "off",
    "html_theme": "sphinx_book_theme",
    "html_theme_options": {
        "use_download_button": False,
        "footer_content_items": [],
        "navbar_persistent": [],
    },
    "html_static_path": ["_static"],
    "html_css_files": ["book.css"],
    "html_copy_source": False,
}
INDEX = f"""# {TITLE}

How a computer makes uniform numbers, and how it turns them into any distribution.

These are the lecture notes of an interactive workbook. Each demo appears here as a still picture.
To move its controls, or to have an exercise checked, open the same chapter in JupyterLab.
"""


def build_book(source: Path, folder: Path, solutions: bool) -> None:
    """Build the site in `folder`, which is left as it was if the build gives any warning."""
    previous = _previous_build(folder)
    notebooks = notebooks_in(source, solutions)
    if solutions and notebooks == notebooks_in(source, solutions=False):
        raise WorkbookError(f"there are no solutions in {source}")
    with tempfile.TemporaryDirectory(prefix="simlib-book-") as scratch:
        pages, site = Path(scratch, "pages"), Path(scratch, "build", "site")
        _write_pages(source, notebooks, pages)
        sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "-d", str(Path(scratch, "doctrees"))]
        if subprocess.call([*sphinx, str(pages), str(site)]) != 0:
            raise WorkbookError(
                "the build gave the warnings or errors above, so nothing was written"
            )
        _publish(site, folder, previous)


def _previous_build(folder: Path) -> list[str]:
    if (folder / MANIFEST).is_file():
        return (folder / MANIFEST).read_text(encoding="utf-8").splitlines()
    if folder.exists() and (not folder.is_dir() or any(p.name[0] != "." for p in folder.iterdir())):
        raise WorkbookError(f"{folder} holds files of your own: name a new or empty folder")
    return []


def _write_pages(source: Path, notebooks: list[Path], pages: Path) -> None:
    groups: dict[str, list[str]] = {}
    for path in notebooks:
        name = path.relative_to(source)
        write_if_changed(pages / name, nbformat.writes(_for_reading(read(path))).encode())
        caption = "Chapters" if path.parent == source else "Solutions"
        groups.setdefault(caption, []).append(name.with_suffix("").as_posix())
    trees = [
        "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", *names, "```", ""])
        for caption, names in groups.items()
    ]
    settings = "".join(f"{name} = {value!r}\n" for name, value in SETTINGS.items())
    style = files(__package__).joinpath("book.css").read_bytes()
    write_if_changed(pages / "index.md", "\n".join([INDEX, *trees]).encode())
    write_if_changed(pages / "conf.py", settings.encode())
    write_if_changed(pages / "_static" / "book.css", style)


def _for_reading(notebook: Any) -> Any:
    keep_stills(notebook)
    # The theme has its own links to the previous and next page.
    notebook.cells = [
        c for c in notebook.cells if not re.match(r"---\s+(Previous|Next):", c.source)
    ]
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        outputs[:] = [
            o for o in outputs if "not attempted" not in o.get("data", {}).get("text/plain", "")
        ]
        for output in outputs:
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
    return notebook


def _publish(site: Path, folder: Path, previous: list[str]) -> None:
    """Copy the site over the last build. Its leftovers go, since they may hold solutions."""
    built = sorted(p.relative_to(site).as_posix() for p in site.rglob("*") if p.is_file())
    # Listed first, so that an interrupted copy is still known to be ours.
    write_if_changed(folder / MANIFEST, "\n".join(sorted({*built, *previous})).encode())
    shutil.copytree(site, folder, dirs_exist_ok=True)
    for name in set(previous) - set(built):
        leftover = folder / name
        if leftover.resolve().is_relative_to(folder.resolve()) and leftover.is_file():
            leftover.unlink()
            if not any(leftover.parent.iterdir()):
                leftover.parent.rmdir()
    write_if_changed(folder / MANIFEST, "\n".join(built).encode())
