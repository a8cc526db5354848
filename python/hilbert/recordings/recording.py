# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal out of a file, whatever its format."""

import os
from collections import deque
from datetime import datetime

import numpy as np

from ..design import limits
from .arguments import Arguments
from .encodings import Array
from .inputs import Inputs
from .meaning import interpret
from .metadata import TO_THE_END, as_datetime
from .opening import open_rows

_FIRST_ROOM = 1 << 24  # samples; a length that a header states may be wrong


class Recording:
    """A real or I/Q signal that is being read from a file or a pipe, and a context manager.

    Args:
        given: the arguments of `open`, which is the way to make one.
        inputs: opens its files.

    Attributes:
        rate: the sample rate in S/s.
        is_complex: whether the samples are I/Q.
        dtype: complex64 if they are, and otherwise float32.
        input_freq: the radio frequency at its 0 Hz, in Hz, or None if that is unknown.
        start_time: the time of the first sample, in UTC, or None if that is unknown.
        length: the number of samples, or None if only reading can tell, as on a pipe.
        notes: a sentence for each thing that was inferred or amiss. Reading adds to them.
    """

    def __init__(self, given: Arguments, inputs: Inputs) -> None:
        self.name, self._inputs = given.name, inputs
        self.notes: list[str] = inputs.notes
        self._ahead: deque[Array] = deque()  # rows that have left the file, and are yet to be given
        self._position = self._bad = 0
        try:
            self._rows = open_rows(given, inputs)
            self._columns, self.metadata, self.doubt = interpret(given, self._rows.layout, inputs)
            if self._rows.count == 0:
                raise ValueError(f"{self.name} holds no samples")
            self._select(given.start, given.duration)
        except BaseException:
            self.close()
            raise
        first = self.metadata.capture_at(0)
        self.rate: float = first.rate
        self.is_complex: bool = self._columns.stop - self._columns.start == 2
        self.dtype = np.dtype("c8" if self.is_complex else "f4")
        self.input_freq: float | None = None if first.freq is None else float(first.freq)
        self.start_time: datetime | None = as_datetime(first.time)
        for _, seconds, rate in self.metadata.stretches[1:2]:
            inputs.note(f"{self.name} changes its rate to {rate:.10g} S/s after {seconds:.10g} s")

    def _select(self, start: float, duration: float | None) -> None:
        """Narrows it to a range of seconds."""
        whole, there = self.metadata, self._rows.count
        self._first = whole.sample_at(start)
        self.start = whole.seconds_at(self._first)  # as it is after rounding to a sample
        rest = whole.cut(self._first)
        self._limit = TO_THE_END if duration is None else rest.sample_at(duration)
        if not self._limit:
            raise ValueError(
                f"`duration` is {duration:.10g} s; one sample lasts {rest.seconds_at(1):.3g} s"
            )
        self.length: int | None = None
        if there is None:
            there = 0
            while there < self._first and len(rows := self._rows.read(self._first - there)):
                there += len(rows)
            if self._first and len(rows := self._read_rows(1)):  # it proves that a sample follows
                self._ahead.append(rows)
                there += 1
        elif self._first < there:
            self._rows.seek(self._first)
            self.length = min(there - self._first, self._limit)
        if self._first and there <= self._first:
            raise ValueError(
                f"`start` is {start:.10g} s, and {self.name} lasts {whole.seconds_at(there):.10g} s"
            )
        self.metadata = whole.cut(self._first, self.length or self._limit)

    def _read_rows(self, most: int) -> Array:
        rows = self._rows.read(most)[:, self._columns]
        self._bad += self._rows.layout.encoding.count_bad(rows)
        return rows

    def _next_rows(self, most: int) -> Array:
        """Up to `most`, as they are stored; none only at the end."""
        if not self._inputs.opened:
            raise ValueError(f"{self.name} has been closed")
        if not (most := min(most, self._limit - self._position)):
            return np.zeros((0, 1 + self.is_complex), "f4")
        rows = self._ahead.popleft() if self._ahead else self._read_rows(most)
        if len(rows) > most:
            self._ahead.appendleft(rows[most:])
        self._position += min(len(rows), most)
        if not len(rows) or self._position in (self._limit, self.length):
            self._note_the_end()
        return rows[:most]

    def _note_the_end(self) -> None:
        if self._position < self._limit and self.length is not None:
            self._rows.read(1)  # so that it meets whatever follows the samples
        if self._position < self._limit < TO_THE_END:
            seconds = self.metadata.seconds_at(self._position)
            self._inputs.note(f"{self.name} ends after {seconds:.10g} s of the `duration`")
        if self._bad:
            is_float = self._rows.layout.encoding.kind == "f"
            self._inputs.note(
                f"{self.name}: {self._bad} input sample{'s are' if self._bad > 1 else ' is'} "
                f"{'NaN or infinite' if is_float else 'clipped (at full scale)'}"
            )

    def _convert(self, rows: Array, out: Array) -> None:
        self._rows.layout.encoding.scale(rows, out[:, None].view("f4"))

    def read_into(self, out: Array) -> int:
        """Puts the next samples at the start of `out`, and returns their number: 0 at the end.

        On a pipe it waits for only one sample, and gives as many more as have arrived.
        """
        if (out.dtype, out.ndim) != (self.dtype, 1):
            raise ValueError(f"`out` is {out.dtype} of shape {out.shape}; give 1-D {self.dtype}")
        rows = self._next_rows(len(out))
        self._convert(rows, out[: len(rows)])
        return len(rows)

    def read(self, count: int | None = None) -> Array:
        """The next `count` samples, or all that are left, at a full scale of 1.

        It gives fewer only if the recording ends, and from then on an empty array.
        """
        wanted = TO_THE_END if count is None else limits.count("`count`", count, 0, TO_THE_END)
        out, done = np.empty(min(wanted, self.length or _FIRST_ROOM, _FIRST_ROOM), self.dtype), 0
        while more := self.read_into(out[done:]):
            done += more
            if done == len(out) < wanted and self._position != self.length:
                out.resize(min(2 * done, wanted), refcheck=False)
        out.resize(done, refcheck=False)
        return out

    def rewind(self) -> bool:
        """Goes back to the first sample. A pipe cannot: it stays where it is, and gives False."""
        if can_seek := self._rows.seek(self._first):
            self._position = self._bad = 0
            self._ahead.clear()
        return can_seek

    def close(self) -> None:
        """Closes its files."""
        self._inputs.close()

    def __enter__(self) -> "Recording":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open(
    path: str | os.PathLike[str],
    *,
    rate: float | None = None,
    format: str | None = None,
    iq: bool = False,
    channel: int | None = None,
    input_freq: float | None = None,
    start: float = 0,
    duration: float | None = None,
) -> Recording:
    """Opens a recording of any format that `gr_hilbert` reads.

    An argument counts for more than the file's contents, and those for more than its name.

    Args:
        path: a file, a named pipe, or "-" for standard input.
        rate: the sample rate in S/s.
        format: the sample type of a file that states none, such as "cu8", "cs16" or "f32".
        iq: whether two channels are I and Q, although the file does not say so.
        channel: the one channel to read, counted from 0.
        input_freq: the radio frequency at the recording's 0 Hz, in Hz.
        start: the seconds to skip.
        duration: the seconds to read, by default all.

    Raises:
        ValueError: the file or an argument is refused.
        OSError: the file cannot be opened.
    """
    path, format = os.fsdecode(path), format.lower() if isinstance(format, str) else format
    given = Arguments(path, rate, format, iq, channel, input_freq, start, duration)
    return Recording(given, Inputs())
