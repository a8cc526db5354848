# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples and events in, files out. There is no flowgraph here, and nothing is printed."""

import os
import time
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ...design import limits
from ..encodings import Array
from ..formats import sigmf
from . import clock, files, pipes
from .events import Event, Report, Retuning, Timestamp
from .options import Options, unix_time
from .stream import Stream

# A filter delays the tag of its first input, so that a stream's time comes after its first samples.
_TIMESTAMP_SECONDS = 0.5
_MOST_EARLY_BYTES = 32 << 20


class Recorder:
    """Writes each of many channels to its own files, or to a named pipe.

    A bad argument is a ValueError, and a folder that cannot be written to an OSError. Later
    failures are not raised but reported, and the recording goes on where it can.

    Args:
        pattern: the files' names, with {freq} in whole Hz, {channel} and {time:%H%M%S} in UTC.
        samp_rate: of each channel, in S/s.
        freqs: each channel's frequency, in Hz.
        is_complex: whether the samples are I/Q.
        split: "squelch" for a file for each transmission, or the seconds of a period of UTC.
        min_duration: the seconds below which a file is dropped.
        start_time: of the first sample, in Unix seconds; None is the clock's. A `Timestamp`
            counts for more.
    """

    def __init__(
        self,
        pattern: str | os.PathLike[str],
        samp_rate: float,
        freqs: ArrayLike,
        *,
        is_complex: bool = False,
        split: float | str | None = None,
        min_duration: float = 0,
        start_time: float | None = None,
    ) -> None:
        self._options = options = Options(
            pattern, samp_rate, freqs, is_complex, split, min_duration, start_time
        )
        self.rate, self.freqs = options.rate, list(options.freqs)  # `freqs` follows each retuning
        self._check_places()
        suffix, fields = options.pattern.suffix, options.pattern.fields
        needs_time = options.period or "time" in fields or suffix in sigmf.SUFFIXES
        fitting = _MOST_EARLY_BYTES / (len(self.freqs) * 4 * (1 + is_complex))
        self._most_early = int(min(_TIMESTAMP_SECONDS * self.rate, fitting)) if needs_time else 0
        self._stream: Stream | None = None
        # What has come while the stream waits for its time, and the clock's time at its start.
        self._early: list[tuple[Array, list[Event]]] = []
        self._early_count, self._arrival = 0, Fraction(0)

    def write(self, samples: Array, events: Iterable[Event] = ()) -> Report:
        """Takes a row of `samples` for each instant, with a column for each channel."""
        events = sorted(events, key=lambda event: event.at)
        self._check_input(samples, events)
        if self._stream is None and len(samples):
            self._await_time(samples, events)
        elif self._stream:
            self._stream.write(samples, events)
        return self._stream.take_report() if self._stream else Report()

    def close(self) -> Report:
        """Completes every file. What is written afterwards is a new stream, at the same `freqs`."""
        if self._stream is None and self._early:
            self._begin(None)
        stream, self._stream = self._stream, None
        if stream is None:
            return Report()
        stream.close()
        return stream.take_report()

    def discard(self) -> None:
        """Ends the stream, and removes the files that have no name yet."""
        stream, self._stream, self._early = self._stream, None, []
        if stream:
            stream.discard()

    def check_event(self, event: Event) -> None:
        """Raises the ValueError that `write` would for its value."""
        if isinstance(event, Timestamp):
            unix_time("time", event.time)
            return
        limits.count("channel", event.channel, 0, len(self.freqs) - 1)
        if isinstance(event, Retuning):
            limits.finite("freq", event.freq)

    def _check_input(self, samples: Array, events: list[Event]) -> None:
        if samples.shape[1:] != (len(self.freqs),):
            raise ValueError(
                f"samples has the shape {samples.shape}; give {len(self.freqs)} columns, one for "
                "each channel"
            )
        if np.iscomplexobj(samples) and not self._options.signal.is_complex:
            raise ValueError("samples is complex; give is_complex=True to record I/Q")
        for event in events:
            limits.count("at", event.at, 0, len(samples) - 1)
            self.check_event(event)

    def _check_places(self) -> None:
        pattern, start = self._options.pattern, self._options.start_time
        now = clock.as_datetime(clock.exact(time.time()) if start is None else start)
        for channel, freq in enumerate(self.freqs):
            if not pipes.is_pipe(name := pattern.name(channel, freq, now)):
                files.check_folder(name)
            elif not pipes.can_carry(pattern.suffix):
                raise ValueError(
                    f"pattern is {pattern.text!r}; {name} is a named pipe, which can carry WAV or "
                    f"raw samples, but not {pattern.suffix}"
                )

    def _await_time(self, samples: Array, events: list[Event]) -> None:
        if not self._early:
            self._early_count, self._arrival = 0, clock.exact(time.time())
        first = self._early_count
        self._early_count += len(samples)
        stamps = (e._replace(at=first + e.at) for e in events if isinstance(e, Timestamp))
        stamp = next((each for each in stamps if each.at < self._most_early), None)
        if stamp or self._early_count >= self._most_early:
            self._early.append((samples, events))
            self._begin(stamp)
        else:
            self._early.append((samples.copy(), events))

    def _begin(self, stamp: Timestamp | None) -> None:
        start = self._options.start_time
        known = stamp or Timestamp(0, self._arrival if start is None else start)
        self._stream = Stream(self._options, self.freqs, known, is_stamped=stamp is not None)
        early, self._early = self._early, []
        for samples, events in early:
            self._stream.write(samples, events)
