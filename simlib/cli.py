"""The `simlib` command. Each subcommand imports what it needs, so that the others start quickly."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .workbook.files import WorkbookError, chapters_folder, notebooks_in, write_if_changed

Options = argparse.Namespace


def figures(options: Options) -> int:
    """Write each demo's still picture to a folder."""
    from . import demos

    for name in options.only or []:
        if name not in demos.ALL:
            raise WorkbookError(f"no demo is named {name!r}: choose from {', '.join(demos.ALL)}")
    for name in options.only or demos.ALL:
        demo = demos.ALL[name]()
        path = options.folder / f"{name}.{options.format}"
        changed = write_if_changed(path, demo.still(options.format))
        demo.close()
        print(f"{'wrote' if changed else 'unchanged'} {path}")
    return 0


def refresh(options: Options) -> int:
    """Run notebooks from the top, and store their outputs and stills."""
    from .workbook import refresh as stored

    for path in options.notebooks or notebooks_in(chapters_folder()):
        print(f"{'refreshed' if stored.refresh(path) else 'unchanged'} {path.name}", flush=True)
    return 0


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="simlib", description="An interactive workbook on random variate generation."
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(run: Callable[[Options], int], epilog: str = "") -> Callable[..., object]:
        sub = commands.add_parser(
            run.__name__,
            help=run.__doc__,
            description=run.__doc__,
            epilog=epilog,
            allow_abbrev=False,
        )
        sub.set_defaults(run=run)
        return sub.add_argument

    def folder(add: Callable[..., object], default: str) -> None:
        add("folder", nargs="?", type=Path, default=Path(default), help=f"default: {default}")

    add = command(figures)
    folder(add, "figures")
    add("--format", choices=["png", "svg", "pdf"], default="png", help="default: png")
    add("--only", action="append", metavar="DEMO", help="just this demo; may be repeated")

    add = command(refresh)
    add("notebooks", nargs="*", type=Path, help="default: every chapter and solution")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = make_parser()
    options = parser.parse_args(argv)
    try:
        return options.run(options)
    except (WorkbookError, OSError) as error:
        print(f"simlib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
