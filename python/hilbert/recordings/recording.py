# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal out of a file, whatever its format.

Refusals and notes name an argument in backquotes, so that a face can put its own word there.
"""

import os
from collections import deque
from contextlib import AbstractContextManager
from datetime import datetime, timedelta

import numpy as np

from ..design import limits
from .encodings import RAW_FORMATS, Array
from .inputs import Inputs
from .metadata import TO_THE_END, Capture, Metadata, split_time

_FIRST_ROOM = 1 << 24  # samples; a length that a header states may be wrong


class Recording(AbstractContextManager["Recording"]):
    """Opens a real or I/Q recording of any format that `gr_hilbert` reads, to read it in pieces.

    An argument counts for more than the file's contents, and those for more than its name.
    A refusal is a ValueError, and a file that cannot be opened an OSError.

    Args:
        path: a file, a named pipe, or "-" for standard input.
        rate: the sample rate in S/s.
        format: the sample type of a file that states none, such as "cu8", "cs16" or "f32".
        iq: whether two channels are I and Q, although the file does not say so.
        channel: the one channel to read, counted from 0.
        input_freq: the radio frequency at the recording's 0 Hz, in Hz.
        start: the seconds to skip.
        duration: the seconds to read, by default all.

    Attributes:
        rate, is_complex, dtype: what the samples are.
        input_freq, start_time: those of the first sample, in Hz and in UTC, or None if unknown.
        length: the number of samples, or None if only reading can tell, as on a pipe.
        notes: a sentence for each thing that was inferred or amiss. Reading adds to them.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        rate: float | None = None,
        format: str | None = None,
        iq: bool = False,
        channel: int | None = None,
        input_freq: float | None = None,
        start: float = 0,
        duration: float | None = None,
    ) -> None:
        from .opening import open_rows, witnesses  # slow to import, with every format

        if iq and channel is not None:
            raise ValueError("`iq` reads two channels, and `channel` one; leave one of them out")
        if limits.finite("`start`", start) < 0:
            raise ValueError(f"`start` is {start:.10g} s; give 0 or more")
        rate = None if rate is None else limits.positive("`rate`", rate)
        duration = None if duration is None else limits.positive("`duration`", duration)
        input_freq = None if input_freq is None else limits.finite("`input_freq`", input_freq)
        if format is not None:
            format = limits.one_of("`format`", str(format).lower(), list(RAW_FORMATS))

        path, self._inputs = os.fsdecode(path), self._new_inputs()
        self.name, self.notes = "standard input" if path == "-" else path, self._inputs.notes
        self._ahead: deque[Array] = deque()  # rows that have left the file, and are yet to be given
        self._position = self._bad = 0
        try:
            self._rows = open_rows(self._inputs, path, self.name, format)
            layout = self._rows.layout
            said = witnesses(self._inputs, path, self.name, layout, rate, format)
            self.is_pair = not layout.is_complex and (
                iq or (channel is None and said.iq(layout.channels))
            )
            self.is_complex: bool = layout.is_complex or bool(self.is_pair)
            first_rate = said.rate(rate, layout.rate)
            self._columns = self._choose_columns(channel)
            # I or Q alone has no radio frequency: both sides of the centre fold into it.
            if self.is_complex or layout.metadata:
                input_freq = said.freq(input_freq)
            said.announce()
            self.doubt = said.doubt("freq")  # why the centre is unknown, if the file tried to say
            about = {"core:geolocation": said.value("place")}
            stated = layout.metadata or Metadata((Capture(time=said.value("time")),), about=about)
            self._select(stated.paced(first_rate, rate).tuned(input_freq), start, duration)
        except BaseException:
            self.close()
            raise
        first = self.metadata.capture_at(0)
        self.rate: float = first.rate
        self.dtype = np.dtype("c8" if self.is_complex else "f4")
        self.input_freq: float | None = None if first.freq is None else float(first.freq)
        self.start_time: datetime | None = None
        if first.time:
            whole, fraction = split_time(first.time)
            self.start_time = whole + timedelta(seconds=fraction)

    def _new_inputs(self) -> Inputs:
        return Inputs()

    def _choose_columns(self, channel: int | None) -> slice:
        name, channels = self.name, self._rows.layout.channels
        if self.is_pair and channels != 2:
            raise ValueError(
                f"`iq` needs two channels, and {name} has {channels}; "
                "for raw I/Q give `format` cs16 or the like"
            )
        if channel is None and channels > 1 and not self.is_pair:
            self._inputs.note(
                f"{name} has {channels} channels; reading channel 0 (see `channel` and `iq`)"
            )
        if (channel or 0) not in range(channels):
            there = f"channels 0 to {channels - 1}" if channels > 1 else "channel 0"
            raise ValueError(f"`channel` is {channel!r}, and {name} has only {there}")
        first, width = int(channel or 0), 1 + self.is_complex
        return slice(first * width, (first + 1) * width)

    def _select(self, whole: Metadata, start: float, duration: float | None) -> None:
        """Narrows it to a range of seconds."""
        if (there := self._rows.count) == 0:
            raise ValueError(f"{self.name} holds no samples")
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
        for _, seconds, rate in self.metadata.stretches[1:2]:
            self._inputs.note(
                f"{self.name} changes its rate to {rate:.10g} S/s at {seconds:.10g} s"
            )

    def _check_open(self) -> None:
        if not self._inputs.opened:
            raise ValueError(f"{self.name} has been closed")

    def _read_rows(self, most: int) -> Array:
        rows = self._rows.read(most)[:, self._columns]
        self._bad += self._rows.layout.encoding.count_bad(rows)
        return rows

    def _next_rows(self, most: int) -> Array:
        """Up to `most`, as they are stored; none only at the end."""
        self._check_open()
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
        self._check_open()
        if can_seek := self._rows.seek(self._first):
            self._position = self._bad = 0
            self._ahead.clear()
        return can_seek

    def close(self) -> None:
        """Closes its files."""
        self._inputs.close()

    def __exit__(self, *_: object) -> None:
        self.close()
