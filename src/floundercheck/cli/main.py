"""The `floundercheck` command: picks a subcommand, and turns every failure into a message and status 2."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from floundercheck.cli.status import FAILED, INTERRUPTED
from floundercheck.program.core.limits import deep_recursion
from floundercheck.report.terminal import print_error
from floundercheck.syntax.places import InputError
from floundercheck.version import __version__

# Each has a module of its name, with `configure(parser)` and `run(args)`.
COMMANDS = {
    "lint": "find floundering in a project, for CI",
    "query": "say whether goals or modes can flounder",
    "infer": "print each predicate's models and safe calls",
    "check": "check a program against a model that you wrote",
    "run": "run a goal, and show what each answer leaves waiting",
    "debug": "find the cause of a floundered or wrong answer",
    "transform": "print the program SF(P) or F(P)",
    "explain": "explain a lint rule",
    "completion": "print a shell completion script",
}


def build_parser(configured: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """Only the `configured` commands get their options, since importing the others would cost time."""
    parser = argparse.ArgumentParser(
        prog="floundercheck",
        description="Finds Prolog goals that are delayed and never resumed, or proves that there are none.",
        epilog="Exit status: 0 nothing wrong, 1 something found or not proved, 2 the job could not be done.",
    )
    parser.add_argument("--version", action="version", version=f"floundercheck {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name in configured:
            module = import_module(f"floundercheck.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    # Terms are many, small and long-lived, so frequent collections only cost time.
    gc.set_threshold(200_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        if sys.stdout is None:
            raise InputError("cannot write to standard output: it is closed")
        args = build_parser(argv[:1]).parse_args(argv)
        with deep_recursion():
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        print_error(error.message, error.place)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Keep Python from complaining again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print_error(str(error))
    except MemoryError:
        print_error("out of memory")
    except Exception as error:
        if os.environ.get("FLOUNDERCHECK_TRACEBACK"):
            raise
        print_error(f"internal error: {error!r}. Please report it; FLOUNDERCHECK_TRACEBACK=1 shows where")
    return FAILED


def start() -> None:
    """Runs the command as a process of its own."""
    status = main()
    gc.freeze()  # spares a last collection of everything
    sys.exit(status)
