# SPDX-License-Identifier: GPL-3.0-or-later
"""The parser, and the options that several commands share."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from . import console, units
from .files import RAW_FORMATS, Recording, open_recording


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # No abbreviations: a later option would break the scripts that used one.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def error(self, message: str) -> NoReturn:
        console.error(f"{message} (see {self.prog} --help)")
        raise SystemExit(2)

    def parse(self, argv: Sequence[str]) -> argparse.Namespace:
        """argparse would take the value in `--freq -1.5k` for an option, so the two are joined."""
        words: list[str] = []
        for word in argv:
            if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-[\d.]", word):
                words[-1] += f"={word}"
            else:
                words.append(word)
        return self.parse_args(words)


def number(text: str) -> float:
    try:
        return units.number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def positive(text: str) -> float:
    if number(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0")
    return number(text)


def decibels(text: str) -> float:
    return number(re.sub(r"(?i)db$", "", text))


def add_command(
    commands: Any,
    name: str,
    action: Callable[[argparse.Namespace], None],
    summary: str,
    *examples: str,
) -> Parser:
    lines = "".join(f"\n  gr_hilbert {name} {example}" for example in examples)
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"examples:{lines}",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="report nothing but errors")
    parser.set_defaults(action=action)
    return parser


def add_attenuation(parser: Parser) -> None:
    parser.add_argument(
        "--attenuation",
        type=decibels,
        default=80.0,
        metavar="DB",
        help="the rejection, 20 to 120 (default 80)",
    )


def add_transformer(parser: Parser) -> None:
    parser.add_argument(
        "--method",
        choices=("fir", "iir"),
        default="fir",
        help="fir has linear phase, iir little delay (default fir)",
    )
    parser.add_argument(
        "--low-edge",
        type=number,
        metavar="F",
        help="the rejection holds from F to rate/2 - F (default rate/1000)",
    )
    add_attenuation(parser)


def low_edge(options: argparse.Namespace, rate: float) -> float:
    edge = rate / 1000 if options.low_edge is None else options.low_edge
    return float(edge)


def add_files(parser: Parser) -> None:
    parser.add_argument(
        "input", metavar="IN", help="WAV, RF64, FLAC, Ogg, SigMF or raw; - is a pipe"
    )
    parser.add_argument(
        "output", metavar="OUT", help=".wav, .f32, .cf32 or .sigmf-meta; - is a pipe of raw floats"
    )
    group = parser.add_argument_group("input")
    group.add_argument(
        "--rate",
        type=positive,
        metavar="R",
        help="the sample rate: needed for raw input, and overrides a header",
    )
    group.add_argument(
        "--format",
        type=str.lower,
        choices=RAW_FORMATS,
        help="of raw input, little-endian; c means I/Q",
    )
    which = group.add_mutually_exclusive_group()
    which.add_argument("--channel", type=int, metavar="N", help="which channel to read (default 0)")
    which.add_argument("--iq", action="store_true", help="read two channels as I and Q")


def open_input(options: argparse.Namespace, *, real: bool = False) -> Recording:
    recording = open_recording(
        options.input,
        rate=options.rate,
        raw_format=options.format,
        channel=options.channel,
        iq=options.iq,
    )
    if real and recording.is_complex:
        raise ValueError(f"{recording.name} is I/Q, and {options.command} takes a real signal")
    return recording
