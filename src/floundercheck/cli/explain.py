"""`floundercheck explain`: the page of a lint rule."""

import argparse

from floundercheck.cli.status import CLEAN
from floundercheck.lint.rules.registry import RULES
from floundercheck.lint.rules.unused_allow import unknown_rule
from floundercheck.report.rules import manual, rule_list, rule_page
from floundercheck.report.terminal import print_lines, print_markdown
from floundercheck.syntax.places import InputError

EXAMPLES = ("floundercheck explain never-woken",)


def configure(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("rule", nargs="?", metavar="RULE", help="the name of a rule (default: list the rules)")
    which.add_argument("--all", action="store_true", help="explain every rule")


def run(args: argparse.Namespace) -> int:
    if args.all:
        print_markdown(manual())
    elif args.rule is None:
        print_lines(rule_list())
    elif args.rule in RULES:
        print_markdown(rule_page(RULES[args.rule]))
    else:
        raise InputError(unknown_rule(args.rule, RULES))
    return CLEAN
