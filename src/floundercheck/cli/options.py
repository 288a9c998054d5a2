"""Options that several commands share."""

import argparse
import sys
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from floundercheck.cli.status import CLEAN, FAILED, FOUND
from floundercheck.lint.nearest import Flags, load_configured
from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.program import Program
from floundercheck.report.terminal import message_line, print_diagnostic, print_lines
from floundercheck.syntax.wording import not_found

if TYPE_CHECKING:
    from floundercheck.store.folder import Store

_PLURALS = {"goal": "goals", "mode": "modes", "library": "libraries", "domain": "domains"}


def natural(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    configuration = parser.add_mutually_exclusive_group().add_argument
    configuration(
        "--config",
        metavar="FILE",
        help="the configuration (default: the nearest floundercheck.toml or pyproject.toml)",
    )
    configuration("--isolated", action="store_true", help="read no configuration file")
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
    """Adds `--steps`. `usual` is the number that applies if `default` leaves it to a configuration."""
    parser.add_argument(
        "--steps",
        type=natural,
        default=default,
        metavar="N",
        help="run each goal or mode for about N calls at most; with 0 nothing is run "
        f"(default: {default or usual or 0:,})",
    )


def add_cache_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--no-cache", action="store_true", help="neither use results from earlier runs nor store any")
    add("--cache-dir", metavar="DIR", help="where results are stored (default: in the user's cache folder)")


def store_of(args: argparse.Namespace) -> "Store | None":
    """The store that the options name."""
    from floundercheck.store.folder import Store, usual_folder

    folder = None if args.no_cache else args.cache_dir or usual_folder()
    return Store(folder) if folder else None


def fields_given(args: argparse.Namespace, kind: type[Flags]) -> dict[str, Any]:
    """The options that the command has, by the names of the fields of `kind`."""
    given = {_PLURALS.get(name, name): value for name, value in vars(args).items()}
    return {each.name: given[each.name] for each in fields(kind) if each.name in given}


def load_program(args: argparse.Namespace) -> Program:
    """The program that the options name. Its diagnostics go to standard error.

    The configuration's domains and steps are put in `args`, where the options leave them open.
    """
    flags = replace(Flags(**fields_given(args, Flags)), goals=())
    program, settings = load_configured(args.files, flags)
    args.domain, args.steps = list(settings.domains), settings.chosen_steps
    print_lines(
        [message_line(place, "note", not_found([name])) for place, name in program.absent], sys.stderr
    )
    for diagnostic in program.diagnostics:
        print_diagnostic(diagnostic)
    return program


def exit_status(program: Program, *, found: bool = False) -> int:
    if any(diagnostic.severity == "error" for diagnostic in program.diagnostics):
        return FAILED
    return FOUND if found else CLEAN
