"""`floundercheck infer`: each predicate's models and safe calls."""

import argparse
import sys

from floundercheck.cli.options import (
    add_domain_option,
    add_format_option,
    add_program_options,
    exit_status,
    load_program,
)
from floundercheck.domain.domains import DEFAULT
from floundercheck.report.infer import inference_json, inference_lines
from floundercheck.report.terminal import message_line, print_json, print_lines
from floundercheck.verdict.summaries import Inference


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    add_domain_option(parser)
    parser.add_argument(
        "--pred",
        action="append",
        default=[],
        metavar="NAME/ARITY",
        help="show only this predicate; repeatable",
    )
    add_format_option(parser, "model")


def run(args: argparse.Namespace) -> int:
    program = load_program(args)
    inference = Inference(program, args.domain, args.pred)
    if not inference.predicates:
        where = program.sources[0].path
        print_lines([message_line(where, "warning", "the program defines no predicates")], sys.stderr)
    if args.format == "json":
        print_json(inference_json(inference))
    elif args.format == "model":
        from floundercheck.model.certificate import write_certificate

        sys.stdout.write(write_certificate(inference.analysis, inference.predicates))
    else:
        views = () if args.domain else DEFAULT.views
        print_lines(inference_lines(inference, views, brief=not args.pred))
    return exit_status(program)
