# SPDX-License-Identifier: GPL-3.0-or-later
"""The parser, and the options that several commands share."""

import argparse
import math
import os
import re
import stat
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn

from .. import units
from ..recordings.channels.options import MOST_CHANNELS
from ..recordings.encodings import RAW_FORMATS
from ..recordings.writers import IQ_SUFFIXES, REAL_SUFFIXES
from . import console, ending
from .frequencies import Request
from .reading import Recording

AGC_SPEEDS = ("slow", "fast", "off")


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
        """argparse would take the value in `--freq -1.5k` for an option, so the two are joined;
        and it would take a file's name after a bare `--agc` for its value.
        """
        words: list[str] = []
        for word in argv:
            if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-[\d.]", word):
                words[-1] += f"={word}"
            elif words[-1:] == ["--agc"] and ("." in word or word == "-"):
                words[-1:] = [f"--agc={AGC_SPEEDS[0]}", word]
            else:
                words.append(word)
        return self.parse_args(words)


def _parsed(parse: Callable[[str], float], text: str) -> float:
    try:
        return parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


number, seconds = partial(_parsed, units.number), partial(_parsed, units.seconds)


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


def add_balance(parser: Parser) -> None:
    parser.add_argument(
        "--balance",
        action="store_true",
        help="remove the mirror images that a mismatch of I and Q makes",
    )


def add_transformer(parser: Parser) -> None:
    parser.add_argument(
        "--method",
        type=str.lower,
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


def add_channels(parser: Parser, what: str, is_complex: bool) -> None:
    """`--center` and `--rf`, as one list of `requests`, and all else that `Outputs` needs."""
    helps = {
        "--center": f"{what}. Beyond rate/2 it is a radio frequency, or for a real input a higher "
        "Nyquist zone. For many channels, repeat it or give FIRST:LAST:STEP",
        "--rf": "the same, as a radio frequency",
    }
    for flag, text in helps.items():
        parser.add_argument(
            flag,
            type=partial(_requests, is_rf=flag == "--rf"),
            action="extend",
            dest="requests",
            default=[],
            metavar="F",
            help=text,
        )
    group = parser.add_argument_group(
        "output", "OUT may hold {freq}, {channel} and the UTC of a file's start, {time:%H%M%S}."
    )
    group.add_argument(
        "--out-format",
        type=str.lower,
        choices=[suffix[1:] for suffix in (IQ_SUFFIXES if is_complex else REAL_SUFFIXES)],
        help="of the samples, when OUT is - (default: floats)",
    )
    group.add_argument(
        "--split",
        type=seconds if is_complex else _split,
        metavar="S" if is_complex else "squelch|S",
        help="start a file at each "
        + "transmission, or at each " * (not is_complex)
        + "multiple of S seconds of UTC",
    )
    group.add_argument(
        "--min-duration", type=seconds, default=0.0, metavar="S", help="drop files that are shorter"
    )
    group.add_argument(
        "--threads",
        type=int,
        default=1,
        metavar="N",
        help="that share the work of many channels; 0 is every core (default 1)",
    )


def _split(text: str) -> float | str:
    try:
        return "squelch" if text.lower() == "squelch" else units.seconds(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is neither squelch nor a time like 15, 7.5s or 2min"
        ) from None


def _requests(text: str, is_rf: bool) -> list[Request]:
    if ":" not in text:
        return [Request(number(text), is_rf)]
    if text.count(":") != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not a range like 118M:119M:25k")
    first, last, step = map(number, text.split(":"))
    if step <= 0 or last < first:
        raise argparse.ArgumentTypeError(
            f"{text!r} does not go up; FIRST:LAST:STEP takes the lowest first, and a STEP above 0"
        )
    steps = (last - first) / step + 1e-3  # a step such as 8333.34 was rounded
    if steps >= MOST_CHANNELS:
        raise argparse.ArgumentTypeError(
            f"{text!r} has {steps // 1 + 1:.0f} channels; give at most {MOST_CHANNELS}"
        )
    return [Request(first + i * step, is_rf, True) for i in range(math.floor(steps) + 1)]


def add_files(parser: Parser) -> None:
    add_input(parser)
    parser.add_argument(
        "output",
        metavar="OUT",
        help=".wav, .f32, .s16, .cf32, .cs16, .cs8, .cu8, .npy or .sigmf-meta; "
        "- is a pipe of raw floats",
    )


def add_input(parser: Parser, optional: bool = False) -> None:
    """IN, and all that `open_input` needs."""
    parser.add_argument(
        "input",
        nargs="?" if optional else None,
        metavar="IN",
        help="WAV, FLAC, Ogg, SigMF, .sdriq, .npy or raw; - is a pipe",
    )
    group = parser.add_argument_group("input")
    group.add_argument(
        "--rate",
        type=positive,
        metavar="R",
        help="the sample rate, if the file or its name gives none or the wrong one",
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
    group.add_argument(
        "--input-freq",
        type=number,
        metavar="F",
        help="the radio frequency at the input's 0 Hz (default: from the file or its name)",
    )
    group.add_argument(
        "--start", type=seconds, default=0.0, metavar="S", help="seconds to skip: 90, 250ms or 1:30"
    )
    group.add_argument(
        "--duration", type=seconds, metavar="S", help="seconds to read (default: to the end)"
    )


def open_input(options: argparse.Namespace, *, real: bool = False) -> Recording:
    if getattr(options, "output", "") == "-" and not stat.S_ISREG(os.fstat(1).st_mode):
        # The program that reads our output may stall, and has had all there is, but for a plot.
        ending.patience = 1 if getattr(options, "plot", None) else 0
    names = ("rate", "format", "iq", "channel", "input_freq", "start", "duration")
    recording = Recording(options.input, **{name: getattr(options, name) for name in names})
    if real and recording.is_complex:
        advice = "; --channel 0 reads I alone" if recording.is_pair and not options.iq else ""
        raise ValueError(
            f"{recording.name} is I/Q, and {options.command} takes a real signal{advice}"
        )
    return recording
