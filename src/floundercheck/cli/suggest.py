"""`floundercheck suggest`: the delays that a project's modes need."""

import argparse
import os
import sys
from functools import partial

from floundercheck.cli.options import add_format_option, add_reading_options, add_steps_option, fields_given
from floundercheck.cli.status import CLEAN, FAILED
from floundercheck.lint.findings import Problem
from floundercheck.lint.request import Request
from floundercheck.lint.settings import DEFAULT_STEPS
from floundercheck.lint.suggesting import Suggested, suggest
from floundercheck.report.progress import with_progress
from floundercheck.report.suggest import diff, suggestion_lines, suggestions_json
from floundercheck.report.terminal import message_line, print_error, print_file, print_json, print_lines
from floundercheck.syntax.decoding import read_bytes
from floundercheck.syntax.places import InputError
from floundercheck.syntax.replacing import replace_file

EXAMPLES = (
    "floundercheck suggest .",
    "floundercheck suggest rev.pl --mode 'rev(+, -)' --mode 'rev(-, +)' --diff",
    "floundercheck suggest src --write",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        default=[os.curdir],
        metavar="PATH",
        help="the files that may be changed, and directories to search (default: .)",
    )
    add(
        "--mode",
        action="append",
        default=[],
        help="a mode that must work, besides the documented, declared and tested ones; repeatable",
    )
    add("--goal", action="append", default=[], help="a goal that must work; repeatable")
    add("--diff", action="store_true", help="print only a unified diff, for `patch -p1` or `git apply`")
    add("--write", action="store_true", help="edit the files")
    add("--exclude", action="append", default=[], metavar="PATTERN", help="paths to leave out; repeatable")
    add_reading_options(parser)
    add_steps_option(parser, None, DEFAULT_STEPS)
    add_format_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.diff and args.format == "json":
        raise InputError("--diff prints only the diff; the output of --format json has it under `diff`")
    if args.steps == 0:
        raise InputError("delays are chosen by runs, so --steps must be more than 0")
    (suggested,) = with_progress(map(suggest, [Request(**fields_given(args, Request))]), 1, "Choosing delays")
    written = _write(suggested) if args.write else []
    if args.format == "json":
        print_json(suggestions_json(suggested, written))
    elif args.diff:
        print_file(diff(suggested).decode(errors="surrogateescape"))
        print_lines([message_line(p, "warning", text) for p, text in suggested.advice.conflicts], sys.stderr)
    else:
        print_lines(suggestion_lines(suggested, is_written=len(written) == len(suggested.contents)))
    sys.stdout.flush()
    for message, place in suggested.problems:
        print_error(message, place)
    return FAILED if suggested.problems else CLEAN


def _write(suggested: Suggested) -> list[str]:
    """Writes all the edited files or none, since the delays were judged together. Gives their paths."""
    written: list[str] = []
    try:
        for path, (old, new) in suggested.contents.items():
            replace_file(path, partial(_if_unchanged, path, old, new))
            written.append(path)
    except InputError as error:
        suggested.problems.append(Problem.of(error))
        for path in written:
            replace_file(path, partial(_if_unchanged, path, *reversed(suggested.contents[path])))
        return []
    return written


def _if_unchanged(path: str, old: bytes, new: bytes) -> bytes:
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")
    if read_bytes(path) != old:
        raise InputError(f"{path}: has changed since it was read, so it was not written")
    return new
