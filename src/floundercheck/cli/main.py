"""The `floundercheck` command: picks a subcommand, and turns every failure into a message and status 2."""

import argparse
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from typing import TextIO

from floundercheck.cli.status import FAILED, INTERRUPTED
from floundercheck.program.core.limits import deep_recursion, in_large_stack_block
from floundercheck.report.terminal import choose_colour, print_error
from floundercheck.syntax.places import InputError
from floundercheck.version import __version__

# Each has a module of its name, with `EXAMPLES`, `configure(parser)` and `run(args)`.
COMMANDS = {
    "lint": "find the unbound variables, wrong types and goals that never wake in a project",
    "query": "say whether a goal or a mode can leave a goal waiting, or raise an instantiation error",
    "infer": "print the modes and safe calls of each predicate, and what its answers look like",
    "check": "check a program against a contract, or other claims about its answers",
    "suggest": "propose the delays to add, strengthen or weaken, so that each mode works",
    "run": "run a goal, and show what each answer leaves waiting",
    "debug": "find the cause of a floundered or wrong answer, an error or a loop, by asking questions",
    "transform": "print the program for SWI-Prolog, or as a program without delays",
    "explain": "explain a lint rule, or what is known of the variables at a line",
    "server": "show findings in an editor, by the Language Server Protocol on standard input and output",
    "completion": "print a shell completion script",
}
EXAMPLES = ("floundercheck lint .", "floundercheck explain unbound-input", "floundercheck lint --help")

_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


class _Help(argparse.HelpFormatter):
    """Wraps the paragraphs of a description, but not the indented lines that hold examples."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        fill = super()._fill_text
        return "\n".join(line if line[:1] == " " else fill(line, width, indent) for line in text.splitlines())


def build_parser(configured: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser of arguments. Only the `configured` commands get options, as importing the rest is slow."""
    parser = argparse.ArgumentParser(
        prog="floundercheck",
        description="A mode checker for Prolog. It finds variables that are unbound when they are needed, "
        "wrong types, and goals that are delayed and never resumed.",
        epilog=f"{_examples(EXAMPLES)}\n\nThe exit status is 0 if nothing is wrong, 1 if something was found "
        "or not proved, and 2 if the job could not be done.",
        formatter_class=_Help,
    )
    parser.add_argument("--version", action="version", version=f"floundercheck {__version__}")
    _add_colour_option(parser, "auto")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, formatter_class=_Help)
        if name in configured:
            module = import_module(f"floundercheck.cli.{name}")
            module.configure(command)
            _add_colour_option(command, argparse.SUPPRESS)
            command.epilog = _examples(module.EXAMPLES)
            command.set_defaults(run=module.run)
    return parser


def _examples(commands: Sequence[str]) -> str:
    return "\n  ".join(["examples:", *commands])


def _add_colour_option(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--color",
        choices=["auto", "always", "never"],
        default=default,
        help="when to use colour (default: auto, which is on a terminal unless NO_COLOR is set)",
    )


@in_large_stack_block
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
        args = build_parser([word for word in argv if word in COMMANDS][:1]).parse_args(argv)
        choose_colour(args.color)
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
        print_error(_not_written(error) if error.errno in _FULL and not error.filename else str(error))
    except MemoryError:
        print_error("out of memory")
    except Exception as error:
        if os.environ.get("FLOUNDERCHECK_TRACEBACK"):
            raise
        print_error(f"internal error: {error!r}. Please report it; FLOUNDERCHECK_TRACEBACK=1 shows where")
    finally:
        choose_colour("auto")
    return FAILED


def start() -> None:
    """Runs the command as a process of its own."""
    _skip_oxidds_preamble()
    sys.stdout, sys.stderr = _buffered(sys.stdout), _buffered(sys.stderr or io.StringIO())  # it may be closed
    try:
        status = main()
    except SystemExit as ending:  # after --help, say
        status = ending.code if isinstance(ending.code, int) else FAILED
    except OSError:  # standard error failed too
        status = FAILED
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError as error:
            # What is left is thrown away, or Python would try again as it exits, and end with status 120.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            if status != FAILED and not isinstance(error, BrokenPipeError):
                with suppress(OSError):
                    print_error(_not_written(error))
            status = FAILED
    gc.freeze()  # spares a last collection of everything
    sys.exit(status)


def _buffered(stream: TextIO) -> TextIO:
    """The stream with a buffer. Without one, Python ignores a write that a full disk cuts short."""
    if not (isinstance(stream, io.TextIOWrapper) and isinstance(stream.buffer, io.FileIO)):
        return stream
    return open(stream.fileno(), "w", buffering=1, encoding=stream.encoding, closefd=False)


def _not_written(error: OSError) -> str:
    return f"the output could not be written: {(error.strerror or str(error)).lower()}"


def _skip_oxidds_preamble() -> None:
    """Lets its modules be imported without the package's `__init__`, which only looks up its version.

    That takes a tenth of a short run. This is for our own process, and not for that of the API's caller.
    """
    if "oxidd" not in sys.modules and (spec := find_spec("oxidd")):
        sys.modules["oxidd"] = module_from_spec(spec)
