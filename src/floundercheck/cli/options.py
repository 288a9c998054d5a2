"""Options that several commands share."""

import argparse

from floundercheck.cli.status import CLEAN, FAILED, FOUND
from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.load.loader import load
from floundercheck.program.program import Program
from floundercheck.report.terminal import print_diagnostic


def natural(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dialect", choices=list(DIALECTS), help="default: guessed from the file")
    parser.add_argument("--encoding", help="default: guessed from the file")
    parser.add_argument(
        "--library",
        action="append",
        default=[],
        metavar="DIR",
        help="where library(Name) is looked up, after the paths given; repeatable",
    )


def add_program_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="the files of one program; - is standard input"
    )
    add_reading_options(parser)


def add_domain_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--domain",
        action="append",
        default=[],
        metavar="NAME|FILE",
        help="pos, lists, auto or a file of types; repeat for their product (default: pos and lists)",
    )


def add_format_option(parser: argparse.ArgumentParser, *more: str) -> None:
    parser.add_argument("--format", choices=["text", "json", *more], default="text", help="default: text")


def add_steps_option(parser: argparse.ArgumentParser, default: int | None) -> None:
    parser.add_argument(
        "--steps",
        type=natural,
        default=default,
        metavar="N",
        help="bound on execution for each goal or mode; with 0 nothing is executed",
    )


def load_program(args: argparse.Namespace) -> Program:
    """The program that the options name. Its diagnostics go to standard error."""
    program = load(args.files, dialect=args.dialect, encoding=args.encoding, libraries=args.library)
    for diagnostic in program.diagnostics:
        print_diagnostic(diagnostic)
    return program


def exit_status(program: Program, *, found: bool = False) -> int:
    if any(diagnostic.severity == "error" for diagnostic in program.diagnostics):
        return FAILED
    return FOUND if found else CLEAN
