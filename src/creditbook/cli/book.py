"""The commands that make and check the book. Each imports what it needs when it runs."""

import sys
from argparse import Namespace, _SubParsersAction
from pathlib import Path

from creditbook.cli import reproduce, serve


def add_commands(commands: _SubParsersAction) -> None:
    build = commands.add_parser("build", help="execute the chapters and build the site")
    build.add_argument("--out", type=Path, default=Path("_build/html"), metavar="DIR")
    build.add_argument(
        "--only", action="append", metavar="PAGE", help="preview this page alone (repeatable)"
    )
    build.add_argument(
        "--without-solutions", action="store_true", help="leave out every solution and answer"
    )
    build.set_defaults(run=_build)

    reproduce.add_command(commands)

    notebooks = commands.add_parser("notebooks", help="write the chapters as notebooks")
    notebooks.add_argument("folder", type=Path, metavar="DIR")
    reader = notebooks.add_mutually_exclusive_group()
    reader.add_argument("--student", action="store_true", help="leave the solutions out")
    reader.add_argument(
        "--project-solution",
        action="store_true",
        help="write only the term project's worked solution, for instructors",
    )
    notebooks.set_defaults(run=_notebooks)

    pdf = commands.add_parser("pdf", help="print the built site as one PDF")
    pdf.add_argument("--site", type=Path, default=Path("_build/html"), metavar="DIR")
    pdf.add_argument("--out", type=Path, default=Path("_build/creditbook.pdf"), metavar="FILE")
    pdf.set_defaults(run=_pdf)


def _build(options: Namespace) -> int:
    from creditbook.publishing.site.build import build_site, build_without_solutions

    build = build_without_solutions if options.without_solutions else build_site
    if not build(options.out, only=options.only):
        print("creditbook: the build failed, for the reasons above.", file=sys.stderr)
        return 1
    print(f"The book is built: {(options.out / 'index.html').resolve().as_uri()}")
    print(f"To read it with its exercises running: {serve.command_for(options.out)}")
    return 0


def _notebooks(options: Namespace) -> int:
    from creditbook.publishing.notebooks.export import SOLUTION, write_notebooks

    written, kept = write_notebooks(
        options.folder,
        student=options.student,
        pages=[SOLUTION] if options.project_solution else None,
    )
    for file in kept:
        print(
            f"Warning: {file} has edits, and was kept. Move it to get a new one.", file=sys.stderr
        )
    print(f"Wrote {len(written)} notebook{'s' * (len(written) != 1)} in {options.folder}.")
    return 0


def _pdf(options: Namespace) -> int:
    from creditbook.publishing.serving.pdf import write_pdf

    write_pdf(options.site, options.out)
    print(f"Wrote {options.out}.")
    return 0
