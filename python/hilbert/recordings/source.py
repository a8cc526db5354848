# SPDX-License-Identifier: GPL-3.0-or-later
"""The Recording Source: a recording as a stream, with tags."""

import math
import os
import queue
import sys
import threading
import weakref
from collections import deque
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .encodings import Array
from .kept_block import KeptBlock
from .metadata import Capture, Metadata, advanced, split_time
from .recording import Recording

_DONE = -1
# With the scheduler's own buffer, calling Python would cost more than reading. But a display on
# the same port runs ahead of the sound by what the buffer holds, so it is limited in time too.
_BUFFER_BYTES, _BUFFER_SECONDS = 1 << 20, 2
_PATIENCE = 0.05  # seconds for which work() waits on a pipe, and so may hold up stop()

_Tag = tuple[int, str, Any]  # the sample, the key and the value


def _time_of(capture: Capture, before: Capture) -> str | None:
    """A capture that only marks dropped samples leaves its time to be worked out."""
    if capture.time or capture.global_index is None or before.global_index is None:
        return capture.time
    return advanced(before.time, (capture.global_index - before.global_index) / before.rate)


def _tags(metadata: Metadata) -> list[_Tag]:
    """For the first sample, and for each at which a capture changes something."""
    tags, before = [], Capture()
    by_start = {capture.start if i else 0: capture for i, capture in enumerate(metadata.captures)}
    for start, capture in by_start.items():
        if capture.rate != before.rate:
            tags.append((start, "rx_rate", pmt.from_double(capture.rate)))
        if capture.freq not in (before.freq, None):
            tags.append((start, "rx_freq", pmt.from_double(capture.freq)))
        if (time := _time_of(capture, before)) and time >= "1970":
            whole, fraction = split_time(time)
            parts = pmt.from_uint64(int(whole.timestamp())), pmt.from_double(fraction)
            tags.append((start, "rx_time", pmt.make_tuple(*parts)))
        before = Capture(start, capture.freq, time, capture.global_index, rate=capture.rate)
    return tags


class _PipeReader:
    """Reads in a thread of its own, for a block that waited in work() could not be stopped."""

    def __init__(self, pipe: Recording) -> None:
        self._pipe, self._arrived = pipe, np.empty(0, pipe.dtype)
        self._results: queue.SimpleQueue[Array | Exception] = queue.SimpleQueue()
        self._is_reading = False

    def _read(self) -> None:
        try:
            samples = np.empty(_BUFFER_BYTES // 8, self._pipe.dtype)
            self._results.put(samples[: self._pipe.read_into(samples)])
        except Exception as error:
            self._results.put(error)

    def read_into(self, out: Array) -> int | None:
        """As a recording's, or None if nothing has arrived."""
        if not len(self._arrived):
            if not self._is_reading:
                self._is_reading = True
                threading.Thread(target=self._read, daemon=True).start()
            try:
                result = self._results.get(timeout=_PATIENCE)
            except queue.Empty:
                return None
            self._is_reading = False
            if isinstance(result, Exception):
                raise result
            self._arrived = result
        count = min(len(out), len(self._arrived))
        out[:count], self._arrived = self._arrived[:count], self._arrived[count:]
        return count


def check_type(opened: Recording, is_complex: bool) -> None:
    if opened.is_complex and not is_complex:
        advice = "use the complex source" + ", or `channel` 0 for I alone" * opened.is_pair
        raise ValueError(f"{opened.name} is I/Q, and this source is for a real signal; {advice}")
    if is_complex and not opened.is_complex:
        raise ValueError(
            f"{opened.name} is read as a real signal, and this source is for I/Q; use the float "
            "source, or give `iq` if it has two channels that are I and Q"
        )


class _Source(KeptBlock):
    _is_complex: bool

    def __init__(
        self,
        path: str | os.PathLike[str] | Recording,
        repeat: bool = False,
        *,
        rate: float | None = None,
        format: str | None = None,
        iq: bool = False,
        channel: int | None = None,
        input_freq: float | None = None,
        start: float = 0,
        duration: float | None = None,
    ) -> None:
        super().__init__(type(self).__name__, None, ["c8" if self._is_complex else "f4"])
        if not isinstance(opened := path, Recording):
            opened = Recording(
                opened,
                rate=rate,
                format=format,
                iq=iq,
                channel=channel,
                input_freq=input_freq,
                start=start,
                duration=duration,
            )
        self._recording = opened
        weakref.finalize(self, opened.close)
        check_type(opened, self._is_complex)
        is_pipe = not opened.rewind()
        if repeat and is_pipe:
            raise ValueError(f"`repeat` is on, and {opened.name} is a pipe, which cannot go back")
        self._reader: _PipeReader | Recording = _PipeReader(opened) if is_pipe else opened
        self._repeat, self._log, self._logged = repeat, gr.logger(self.alias()), 0
        if opened is path:  # whoever opened it sees to its notes
            self._logged = sys.maxsize
        self._tags, self._position = _tags(opened.metadata), 0
        self._due, self._buffer = deque(self._tags), None
        self._is_restarted = False
        items = min(_BUFFER_BYTES / opened.dtype.itemsize, _BUFFER_SECONDS * opened.rate)
        self.set_min_output_buffer(0, math.ceil(items))
        self._log_notes(self._log.info)

    def samp_rate(self) -> float:
        """The sample rate in S/s; the first, if a SigMF capture changes it."""
        return self._recording.rate

    def input_freq(self) -> float:
        """The radio frequency at 0 Hz, in Hz; if that is unknown 0, as a Receiver takes it."""
        return self._recording.input_freq or 0.0

    def _log_notes(self, log: Any) -> None:
        for note in self._recording.notes[self._logged :]:
            log(note)
            self._logged += 1

    def _begin_again(self) -> None:
        """A file from its first sample. A pipe can only go on, and is tagged where it stands."""
        if self._reader is self._recording and self._recording.rewind():
            self._due, self._position = deque(self._tags), 0
        else:
            tags = _tags(self._recording.metadata.cut(self._position))
            self._due = deque((self._position + at, key, value) for at, key, value in tags)

    def start(self) -> bool:
        # After lock() and unlock() the stream goes on in the same buffer, and so does the file.
        buffer = self.detail().output(0)
        if self._buffer not in (None, buffer):
            self._is_restarted = True
        self._buffer = buffer
        return super().start()

    def _fill(self, out: Array) -> int:
        if self._is_restarted:
            self._is_restarted = False
            self._begin_again()
        count = self._reader.read_into(out)
        if count == 0 and self._repeat:
            self._begin_again()
            count = self._reader.read_into(out)
        if not count:
            return 0 if count is None else _DONE
        while self._due and self._due[0][0] < self._position + count:
            at, key, value = self._due.popleft()
            offset = self.nitems_written(0) + at - self._position
            self.add_item_tag(0, offset, pmt.intern(key), value, self.alias_pmt())
        self._position += count
        return count

    def work(self, _: list[Array], outputs: list[Array]) -> int:
        try:
            return self._fill(outputs[0])
        except Exception as error:  # if it left this thread, the flowgraph would wait for ever
            self._log.error(f"the stream ends early: {error}")
            return _DONE
        finally:
            self._log_notes(self._log.warn)


class recording_source_c(_Source):
    """Plays an I/Q recording of any format that `recordings.open` reads, at a full scale of 1.

    Its first sample is tagged with `rx_rate`, and with `rx_freq` and `rx_time` if they are known.
    It sets no pace. What it infers or finds amiss goes to GNU Radio's log.

    Args:
        path: a file, a named pipe, "-" for standard input, or a Recording to play as it was opened.
        repeat: whether a file starts again at its end.
        rate: the sample rate in S/s.
        format: the sample type of a file that states none, such as "cu8" or "cs16".
        iq: whether two channels are I and Q, although the file does not say so.
        channel: the one channel to read, counted from 0.
        input_freq: the radio frequency at the recording's 0 Hz, in Hz.
        start: the seconds to skip.
        duration: the seconds to read, by default all.
    """

    _is_complex = True


class recording_source_f(_Source):
    """Plays a real recording of any format that `recordings.open` reads, at a full scale of 1.

    Its first sample is tagged with `rx_rate`, and with `rx_freq` and `rx_time` if they are known.
    It sets no pace. What it infers or finds amiss goes to GNU Radio's log.

    Args:
        path: a file, a named pipe, "-" for standard input, or a Recording to play as it was opened.
        repeat: whether a file starts again at its end.
        rate: the sample rate in S/s.
        format: the sample type of a file that states none, such as "s16" or "f32".
        iq: must stay False, for I and Q are not a real signal.
        channel: the one channel to read, counted from 0.
        input_freq: the radio frequency at the recording's 0 Hz, in Hz.
        start: the seconds to skip.
        duration: the seconds to read, by default all.
    """

    _is_complex = False
