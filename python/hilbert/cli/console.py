# SPDX-License-Identifier: GPL-3.0-or-later
"""What the command says. All of it goes to standard error, which leaves the output for samples."""

import contextlib
import re
import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

_Piece = TypeVar("_Piece", bound=Sized)

quiet = False
_held: deque[str] = deque()

_FLAGS = {
    "samp_rate": "--rate",
    "low_edge": "--low-edge",
    "high_edge": "--high-edge",
    "attenuation_db": "--attenuation",
    "center_freq": "--center",
    "transition_width": "--transition-width",
    "bandwidth": "--bandwidth",
    "decimation": "--decimation",
    "carrier": "--carrier",
    "bits": "--bits",
    "freq": "--center",
    "out_rate": "--out-rate",
    "audio_rate": "--out-rate",
    "pitch": "--pitch",
    "deemphasis": "--deemphasis",
    "squelch_db": "--squelch",
    "squelch_snr_db": "--squelch-snr",
    "squelch_hang": "--hang",
    "threads": "--threads",
    "split": "--split",
    "min_duration": "--min-duration",
}
# What the command does not let its user set.
_UNSAID = re.compile(
    r" (or|and) tuning_range|(?<=^freq)\[\d+\]|with an input_freq of 0 Hz, "
    r"|, which is this receiver's max_bandwidth"
)
_PARAMETER = re.compile(
    r"(^|(?<=give )|(?<=and )|(?<=or ))[a-z_]+(?= ((is|leaves|at most|at least|from) )?-?\d)"
)


def flagged(message: str) -> str:
    """A message of `recordings`, with flags for the arguments that it has in backquotes."""
    arguments = "`(rate|format|iq|channel|input_freq|start|duration)`"
    return re.sub(arguments, lambda m: f"--{m[1]}".replace("_", "-"), message).replace(
        "`path`", "IN"
    )


def in_flags(message: str) -> str:
    """A message of the library, with the parameters that it blames or advises named as flags."""
    message = re.sub(r"\bsamp_rate(?=/\d)", "rate", _UNSAID.sub("", message))
    message = re.sub(r"(?<![\w/.-])(low|high)_cut(?![\w/.-])", r"--\1-cut", message)
    message = re.sub("^pattern is ", "OUT is ", message)
    return _PARAMETER.sub(lambda word: _FLAGS.get(word[0], word[0]), message)


def _show(text: str, end: str = "\n") -> None:
    # A terminal that has hung up, or a log's reader that has left, must not cost the output.
    with contextlib.suppress(OSError):
        print(text, end=end, file=sys.stderr, flush=True)


def note(message: str) -> None:
    """Held until the work is well under way or done, so that a refusal stays one line."""
    if not quiet:
        _held.append(message)


def release_notes() -> None:
    while _held:
        _show("\r\033[K" * sys.stderr.isatty() + _held.popleft())


def error(message: str) -> None:
    _show(f"gr_hilbert: {' '.join(message.splitlines())}")


class Progress:
    """One line that rewrites itself: on a terminal only, and only once the work proves long."""

    def __init__(self, doing: str, total: int | None) -> None:
        self._doing, self._total = doing, total
        self._start = self._shown = time.monotonic()

    def show(self, done: int) -> None:
        now = time.monotonic()
        if now - self._start > 2:
            release_notes()
        if quiet or not sys.stderr.isatty() or now - self._shown < 0.4:
            return
        self._shown = now
        amount = f"{min(done / self._total, 1):.0%}" if self._total else f"{done:,} samples"
        _show(f"\r{self._doing}: {amount}, {done / (now - self._start) / 1e6:.3g} MS/s\033[K", "")

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown != self._start:
            _show("\r\033[K", "")


def counted(pieces: Iterable[_Piece], doing: str, total: int | None) -> Iterator[_Piece]:
    """Shows progress as the pieces of a recording are taken."""
    seen = 0
    with Progress(doing, total) as progress:
        for piece in pieces:
            yield piece
            seen += len(piece)
            progress.show(seen)
