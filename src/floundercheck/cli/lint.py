"""`floundercheck lint`: the faults of modes, types and delays in a whole project, for CI."""

import argparse
import gc
import os
import sys
from collections.abc import Iterable, Sequence

from floundercheck.cli.options import (
    add_cache_options,
    add_domain_option,
    add_format_option,
    add_reading_options,
    add_steps_option,
    fields_given,
    natural,
    store_of,
)
from floundercheck.cli.status import CLEAN, FAILED, FOUND
from floundercheck.lint.findings import Problem
from floundercheck.lint.job import Result
from floundercheck.lint.linter import Report, Task, run_tasks
from floundercheck.lint.request import Request, lint_project
from floundercheck.lint.settings import DEFAULT_STEPS, Settings
from floundercheck.lint.texts import Texts
from floundercheck.report.lint import entry_lines, lint_json, lint_lines, remark_lines, summary_lines
from floundercheck.report.progress import with_progress
from floundercheck.report.terminal import print_file, print_json, print_lines
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError

EXAMPLES = (
    "floundercheck lint .",
    "floundercheck lint src --format github",
    "floundercheck lint sum.pl --mode 'sum(+list, -)'",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        default=[os.curdir],
        metavar="PATH",
        help="files, and directories to search; - is standard input (default: .)",
    )
    add("--goal", action="append", default=[], help="also check this goal, such as 'main(X)'; repeatable")
    add(
        "--mode",
        action="append",
        default=[],
        help="also check every call in this mode, such as 'sum(+list, -)'; repeatable",
    )
    add("--strict", action="store_true", help="fail on warnings, and warn of unproved exports")
    add("--confirm", action="store_true", help="RUN THE CODE in SWI-Prolog, to replay and find witnesses")
    add("--exclude", action="append", default=[], metavar="PATTERN", help="paths to leave out; repeatable")
    add(
        "--allow-empty",
        action="store_true",
        help="do not fail on finding no Prolog, or on named files in other languages",
    )
    add("--stdin-filename", metavar="FILE", help="the file that standard input stands for")
    add(
        "--jobs",
        "-j",
        type=natural,
        default=0,
        metavar="N",
        help="processes to use (default: one for each core)",
    )
    baseline = parser.add_mutually_exclusive_group().add_argument
    baseline("--baseline", metavar="FILE", help="report only the findings that are not in this file")
    baseline("--write-baseline", metavar="FILE", help="record the present findings in this file")
    add_cache_options(parser)
    add_reading_options(parser)
    add_domain_option(parser)
    add_steps_option(parser, None, DEFAULT_STEPS)
    add_format_option(parser, "sarif", "github")
    add("--show-entries", action="store_true", help="list the entries that can reach a delay, with verdicts")
    add(
        "--show-source",
        action=argparse.BooleanOptionalAction,
        help="show source lines, notes and witnesses under each finding (default: only on a terminal)",
    )


def run(args: argparse.Namespace) -> int:
    gc.set_threshold(1_500_000)  # garbage is collected between programs instead

    def runner(tasks: Sequence[Task], settings: Settings) -> Iterable[Result]:
        results = run_tasks(tasks, settings, args.jobs or _cores(), store_of(args))
        return with_progress(results, len(tasks), "Linting")

    try:
        report = lint_project(Request(**fields_given(args, Request)), runner)
    except InputError as error:  # a program that reads the output still gets a whole document
        report = Report(Texts(Files()), problems=[Problem.of(error)])
    _print(report, args)
    return FAILED if report.is_incomplete else FOUND if report.has_failures else CLEAN


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _print(report: Report, args: argparse.Namespace) -> None:
    if args.format == "json":
        print_json(lint_json(report, every_entry=args.show_entries))
    elif args.format == "sarif":
        from floundercheck.report.sarif import sarif_text

        print(sarif_text(report))
    elif args.format == "github":
        from floundercheck.report.github import annotations

        print_file("".join(f"{line}\n" for line in annotations(report)))
    else:
        in_full = sys.stdout.isatty() if args.show_source is None else args.show_source
        print_lines(lint_lines(report, in_full=in_full))
        print_lines(entry_lines(report) if args.show_entries else [])
    sys.stdout.flush()
    print_lines(remark_lines(report), sys.stderr)
    sys.stderr.flush()
    if args.format == "github" or (args.format == "text" and report.files):
        print_lines(summary_lines(report, entries_shown=args.show_entries))
