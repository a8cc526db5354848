# SPDX-License-Identifier: GPL-3.0-or-later
"""The `gr_hilbert` command. A user's mistake is a ValueError or OSError, and ends as one line."""

import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from . import console, ending
from .commands import analytic, demo, demod, design, downconvert, radio, scan, shift, ssb
from .options import Parser

_SIGPIPE = 13  # which Windows does not name


def parser() -> Parser:
    main_parser = Parser(
        prog="gr_hilbert",
        description="The analytic signal and what is built on it, for files and pipes.",
        epilog="example:\n  gr_hilbert demod am radio.wav audio.wav\n\nEach command has its own "
        "--help.",
    )
    main_parser.add_argument("--version", action="version", version=f"gr_hilbert {__version__}")
    commands = main_parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for command in (demo, radio, design, analytic, scan, demod, downconvert, shift, ssb):
        command.register(commands)
    return main_parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        options = parser().parse(sys.argv[1:] if argv is None else argv)
        console.quiet = options.quiet
        options.action(options)
        sys.stdout.flush()
        console.release_notes()
        if ending.has_come():
            console.error(ending.outcome())
            return 128 + signal.SIGINT
    except BrokenPipeError:
        return 128 + _SIGPIPE  # the reader has had enough, as `head` does
    except KeyboardInterrupt:
        console.error("interrupted")
        return 128 + signal.SIGINT
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        console.error(f"{where}{error.strerror or error}")
        return 1
    except ValueError as error:
        console.error("interrupted; " * ending.has_come() + console.in_flags(str(error)))
        return 128 + signal.SIGINT if ending.has_come() else 1
    return 0


def run() -> NoReturn:
    """`main`, as a program."""
    ending.handle_signals()
    status = main()
    if status:
        os._exit(status)  # a flowgraph's thread may still be waiting on a pipe
    sys.exit(0)
