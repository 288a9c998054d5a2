"""`floundercheck explain`: the page of a lint rule."""

import argparse

from floundercheck.cli.status import CLEAN
from floundercheck.lint.rules.registry import RULES
from floundercheck.lint.rules.unused_allow import unknown_rule
from floundercheck.report.rules import manual, rule_list, rule_page
from floundercheck.syntax.places import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("rule", nargs="?", metavar="RULE", help="without one, the rules are listed")
    which.add_argument("--all", action="store_true", help="every rule's page, in Markdown")


def run(args: argparse.Namespace) -> int:
    if args.rule is None:
        print(manual() if args.all else rule_list())
    elif args.rule in RULES:
        print(rule_page(RULES[args.rule]))
    else:
        raise InputError(unknown_rule(args.rule, RULES))
    return CLEAN
