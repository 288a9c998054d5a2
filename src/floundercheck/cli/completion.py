"""`floundercheck completion`: a script that completes commands, options and file names."""

import argparse
from collections.abc import Iterator

from floundercheck.cli.main import build_parser
from floundercheck.cli.status import CLEAN

_FILES = ("FILE", "PATH", "NAME|FILE")

EXAMPLES = ("floundercheck completion bash",)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "tcsh"], help="the shell that is to read the script")


def run(args: argparse.Namespace) -> int:
    import shtab

    from floundercheck.lint.rules.registry import RULES

    parser = build_parser()
    for action in _arguments(parser):
        if action.dest == "rule":
            action.choices = list(RULES)
        elif action.metavar == "DIR":
            vars(action)["complete"] = shtab.DIRECTORY
        elif action.metavar in _FILES or action.dest == "model":
            vars(action)["complete"] = shtab.FILE
    print(shtab.complete(parser, args.shell))
    return CLEAN


def _arguments(parser: argparse.ArgumentParser) -> Iterator[argparse.Action]:
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                yield from command._actions
