"""`floundercheck infer`: each predicate's modes, safe calls and models."""

import argparse
import sys

from floundercheck.cli.options import (
    add_domain_option,
    add_format_option,
    add_program_options,
    exit_status,
    load_program,
)
from floundercheck.report.infer import inference_json, inference_lines, pldoc_text
from floundercheck.report.terminal import message_line, print_file, print_json, print_lines
from floundercheck.syntax.places import InputError
from floundercheck.verdict.inference import Inference

EXAMPLES = (
    "floundercheck infer reverse.pl --brief",
    "floundercheck infer reverse.pl --pred reverse/2 --domain lists",
    "floundercheck infer queue.pl --exports --format model",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    add_domain_option(parser, "pos and lists")
    parser.add_argument(
        "--pred",
        action="append",
        default=[],
        metavar="NAME/ARITY",
        help="show only this predicate; repeatable (default: all of them)",
    )
    parser.add_argument(
        "--exports",
        action="store_true",
        help="show only what the files export; with --format model, write their contract",
    )
    parser.add_argument(
        "--brief", action="store_true", help="print only the safe calls and the modes of each predicate"
    )
    add_format_option(parser, "model", "pldoc")


def run(args: argparse.Namespace) -> int:
    if args.brief and args.format == "model":
        raise InputError("--brief leaves the models out, so it cannot go with --format model")
    program = load_program(args)
    wanted = args.pred
    if args.exports:
        from floundercheck.verdict.exports import chosen_exports, write_contract

        exports = chosen_exports(program, args.files, args.pred)
        if args.format == "model":
            print_file(write_contract(program, exports))
            return exit_status(program)
        wanted = list(dict.fromkeys(each.predicate for each in exports))
    inference = Inference(program, args.domain, wanted)
    if not inference.predicates:
        where = program.sources[0].path
        print_lines([message_line(where, "warning", "the program defines no predicates")], sys.stderr)
    if args.format == "json":
        print_json(inference_json(inference, brief=args.brief))
    elif args.format == "pldoc":
        print_file(pldoc_text(inference))
    elif args.format == "model":
        from floundercheck.model.certificate import write_certificate

        print_file(write_certificate(inference.analysis, inference.predicates))
    else:
        print_lines(inference_lines(inference, whole=bool(args.domain), brief=args.brief))
    return exit_status(program)
