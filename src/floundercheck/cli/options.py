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
    parser.add_argument(
        "--dialect",
        choices=list(DIALECTS),
        help="the Prolog system that the code is for (default: guessed from the file)",
    )
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="that of the files, such as latin-1 (default: UTF-8, unless a file says otherwise)",
    )
    parser.add_argument(
        "--library",
        action="append",
        default=[],
        metavar="DIR",
        help="a further directory in which library(Name) is looked up; repeatable",
    )


def add_program_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="the files of one program; - is standard input"
    )
    add_reading_options(parser)


def add_domain_option(
    parser: argparse.ArgumentParser, default: str = "pos and lists, then auto if those prove too little"
) -> None:
    parser.add_argument(
        "--domain",
        action="append",
        default=[],
        metavar="NAME|FILE",
        help="the types by which terms are told apart: pos (ground or not), lists, auto (inferred from the "
        f"program) or a file of types; repeat to combine them (default: {default})",
    )


def add_format_option(parser: argparse.ArgumentParser, *more: str) -> None:
    parser.add_argument(
        "--format",
        choices=["text", "json", *more],
        default="text",
        help="the form of the output (default: text)",
    )


def add_steps_option(parser: argparse.ArgumentParser, default: int | None, usual: int | None = None) -> None:
    """`usual` is the number that applies if `default` leaves the choice to a configuration."""
    parser.add_argument(
        "--steps",
        type=natural,
        default=default,
        metavar="N",
        help="run each goal or mode for about N calls at most; with 0 nothing is run "
        f"(default: {default or usual or 0:,})",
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
