"""`floundercheck server`: the language server."""

import argparse
import gc
import os

from floundercheck.cli.options import add_cache_options, store_of
from floundercheck.cli.status import CLEAN, FOUND

EXAMPLES = ("floundercheck server",)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--stdio", action="store_true", help="changes nothing, and is accepted because some editors pass it"
    )
    add_cache_options(parser)


def run(args: argparse.Namespace) -> int:
    from floundercheck.server.protocol import Server

    gc.freeze()
    gc.set_threshold(10_000, 10, 10)  # unlike a command, a server lives long enough to need full collections
    was_shut_down = Server(store_of(args)).serve()
    # The protocol has closed standard output, and a thread may still be reading standard input.
    os._exit(CLEAN if was_shut_down else FOUND)
