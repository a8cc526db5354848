# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink: a recorder behind a packed port."""

import math
import os
import threading
import time

import pmt
from gnuradio import gr
from numpy.typing import ArrayLike

from ..encodings import Array
from ..kept_block import KeptBlock
from . import flowgraphs, tags
from .events import Event, Report
from .recorder import Recorder

_DONE = -1
# The stream must not wait while all the files are written or named, so its buffer covers that.
_BUFFER_SECONDS, _BUFFER_BYTES = 0.5e-3, 24 << 20  # for each channel, and for all
_REMINDER_SECONDS = 60  # between two errors of one kind in the log


class _Sink(KeptBlock):
    _is_complex: bool

    def __init__(
        self,
        pattern: str | os.PathLike[str],
        samp_rate: float,
        freqs: ArrayLike,
        *,
        split: float | str | None = None,
        min_duration: float = 0,
        start_time: float | None = None,
    ) -> None:
        self._recorder = recorder = Recorder(
            pattern,
            samp_rate,
            freqs,
            is_complex=self._is_complex,
            split=split,
            min_duration=min_duration,
            start_time=start_time,
        )
        self._channels = len(recorder.freqs)
        item = ("c8" if self._is_complex else "f4", (self._channels,))
        super().__init__(type(self).__name__, [item], None)
        self._log = gr.logger(self.alias())
        self._mutex, self._is_running = threading.Lock(), False
        self._warned: set[str] = set()  # the keys of tags
        self._logged_at: dict[int | None, float] = {}  # by error number
        self._failures = 0
        self._ask_for_a_long_buffer()
        flowgraphs.watch()

    def _ask_for_a_long_buffer(self) -> None:
        """GNU Radio gives a block a buffer of twice its decimation, which start() takes back."""
        fitting = _BUFFER_BYTES / self.input_signature().sizeof_stream_item(0)
        items = min(_BUFFER_SECONDS * self._channels * self._recorder.rate, fitting)
        self.set_relative_rate(1, math.ceil(items / 2))

    def start(self) -> bool:
        self.set_relative_rate(1, 1)
        with self._mutex:
            self._is_running = True
        flowgraphs.enrol(self)
        return super().start()

    def stop(self) -> bool:
        self._ask_for_a_long_buffer()
        with self._mutex:
            self._is_running = False
        if not flowgraphs.is_locked(self):
            self._end_if_stopped()
        return super().stop()

    def _end_if_stopped(self) -> bool:
        with self._mutex:
            if self._is_running:
                return False
            try:
                self._log_report(self._recorder.close())
            except Exception as error:  # if it left stop(), the program would abort
                self._log.error(f"the files could not be completed: {error!r}")
            if self._failures > 1:
                self._log.error(f"writing failed {self._failures} times in all")
            self._warned, self._logged_at, self._failures = set(), {}, 0
            return True

    def work(self, inputs: list[Array], _: list[Array]) -> int:
        try:
            self._log_report(self._recorder.write(inputs[0], self._events(len(inputs[0]))))
        except Exception as error:  # if it left this thread, the flowgraph would wait for ever
            self._log.error(f"the recording ends early: {error!r}")
            return _DONE
        return len(inputs[0])

    def _events(self, count: int) -> list[Event]:
        events, first = [], self.nitems_read(0)
        for tag in self.get_tags_in_range(0, first, first + count):
            key = pmt.write_string(tag.key)
            try:
                if key == "rx_rate":
                    self._compare_rate(tags.number(tag.value))
                elif event := tags.event_of(tag.offset - first, key, tag.value, self._channels):
                    self._recorder.check_event(event)
                    events.append(event)
            except ValueError as error:
                self._warn_once(key, f"ignoring the tag {key}: {error}")
        return events

    def _compare_rate(self, tagged: float) -> None:
        if not math.isclose(tagged, self._recorder.rate, rel_tol=1e-4):
            self._warn_once(
                "rx_rate",
                f"samp_rate is {self._recorder.rate:.10g} S/s, but the stream is tagged "
                f"{tagged:.10g}; the files' rate and times follow samp_rate",
            )

    def _warn_once(self, key: str, sentence: str) -> None:
        if key not in self._warned:
            self._warned.add(key)
            self._log.warn(sentence)

    def _log_report(self, report: Report) -> None:
        for note in report.notes:
            self._log.warn(note)
        self._failures += len(report.errors)
        for error in report.errors:
            now = time.monotonic()
            if now >= self._logged_at.get(error.errno, -math.inf) + _REMINDER_SECONDS:
                self._logged_at[error.errno] = now
                self._log.error(
                    f"{error.filename}: {error.strerror}. Recording goes on where it can, and a "
                    "file that has lost samples is kept with .partial after its name."
                )


class channel_sink_f(_Sink):
    """Writes each channel of a packed real stream, such as a Receiver's, to its own files.

    A file gets its name when it is whole, and never replaces another. A name that is a named pipe
    feeds a live decoder, which cannot stall the stream. Failures go to GNU Radio's log.

    Args:
        pattern: the files' names. It may hold {freq} in whole Hz, {channel}, and the UTC of a
            file's first sample as in {time:%H%M%S}. It ends in .wav (16 bits), .s16, .f32, .npy
            or .sigmf-meta. Folders are made.
        samp_rate: of each channel, in S/s.
        freqs: each channel's frequency in Hz. Tags tell of a retuning.
        split: None for one file, "squelch" for one for each transmission, or a period in seconds,
            at each multiple of which in UTC a file begins.
        min_duration: the seconds below which a file is dropped.
        start_time: of the first sample in Unix seconds, if there is no rx_time tag; None is the
            clock's.
    """

    _is_complex = False


class channel_sink_c(_Sink):
    """Writes each channel of a packed I/Q stream, such as a Tuner's, to its own files.

    A file gets its name when it is whole, and never replaces another. A name that is a named pipe
    feeds a live decoder, which cannot stall the stream. Failures go to GNU Radio's log.

    Args:
        pattern: the files' names. It may hold {freq} in whole Hz, {channel}, and the UTC of a
            file's first sample as in {time:%H%M%S}. It ends in .wav (16 bits), .cs16, .cs8, .cu8,
            .cf32, .npy or .sigmf-meta. Folders are made.
        samp_rate: of each channel, in S/s.
        freqs: each channel's frequency in Hz. Tags tell of a retuning.
        split: None for one file, "squelch" for one for each transmission, or a period in seconds,
            at each multiple of which in UTC a file begins.
        min_duration: the seconds below which a file is dropped.
        start_time: of the first sample in Unix seconds, if there is no rx_time tag; None is the
            clock's.
    """

    _is_complex = True
