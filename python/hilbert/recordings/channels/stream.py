# SPDX-License-Identifier: GPL-3.0-or-later
"""Where each channel's files begin and end, in one stream whose time is known.

A *take* is a stretch of one channel that goes to one file or pipe. It ends with a transmission,
a period or the stream, and wherever the file would otherwise misstate its frequency or its time.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from .. import writers
from ..encodings import Array
from ..formats import sigmf
from . import clock, pipes
from .batch import Batch
from .events import Event, Finished, Report, Retuning, Squelch, Timestamp
from .files import GrowingFile
from .options import Options

_LEAST_JUMP = 0.05  # seconds; a smaller step corrects the clock, and upsets no decoder


@dataclass
class _Take:
    name: str
    next: int  # the first sample that it has yet to be given
    file: GrowingFile | None  # None for a pipe


class Stream:
    """Samples are counted from its start.

    Args:
        options: the recorder's.
        freqs: each channel's frequency in Hz, which is kept up to date in this very list.
        known: a sample and its time.
        is_stamped: whether that time came with the samples, and is no mere guess.
    """

    def __init__(
        self, options: Options, freqs: list[float], known: Timestamp, is_stamped: bool
    ) -> None:
        self._options, self._freqs, self._is_stamped = options, freqs, is_stamped
        self._pattern, signal, count = options.pattern, options.signal, len(freqs)
        suffix = self._pattern.suffix
        self._has_metadata = suffix in sigmf.SUFFIXES
        self._shortest = max(math.floor(options.min_duration * options.rate + 1e-6), 1)
        self._report, self._noted = Report(), set[str]()
        self._clock = clock.Clock(options.rate, options.period, known.at, clock.exact(known.time))
        self._batch = Batch(
            count, options.rate, writers.encoding(suffix, signal), signal.is_complex
        )
        self._pipes = pipes.Pipes(suffix, signal, count, self._fail, self._note)

        self._position = self._piece_start = 0  # a piece is what the batch was last given
        self._is_open = np.full(count, not options.by_squelch)
        self._expects_squelch = options.by_squelch  # until there has been an event of that kind
        self._has_signal = False
        self._takes: dict[int, _Take] = {}
        self._piped: dict[str, int] = {}  # the channel that feeds each pipe
        self._due = set(range(count))  # channels whose next take is yet to be begun
        self._damaged: set[int] = set()  # channels that have lost samples of this very take
        self._unnamed: list[tuple[int, GrowingFile]] = []  # complete files that could get no name
        if rounded := writers.rate_note(self._pattern.text, options.rate):
            self._note("rate", rounded)

    def take_report(self) -> Report:
        report, self._report = self._report, Report()
        return report

    def write(self, samples: Array, events: list[Event]) -> None:
        """The events are in order."""
        first, batch = self._position, self._batch
        waiting = deque(event._replace(at=first + event.at) for event in events)
        self._pipes.find_readers()
        while self._position < first + len(samples):
            piece = samples[self._position - first :][: batch.room()]
            present = []
            while waiting and waiting[0].at < self._position + len(piece):
                present.append(waiting.popleft())
            self._gather(piece, present)
            for event in present:
                self._advance(event.at)
                self._apply(event)
            self._advance(batch.end)
            self._feed_pipes()
            if batch.is_full():
                self._check_for_squelch()
                self._write_batch()

    def close(self) -> None:
        self._check_for_squelch()
        self._end_all()
        self._name_again()
        for _, file in self._unnamed:
            self._report.notes.append(f"{file.name} could not be named, and is {file.places[0]}")
        self._pipes.close()

    def discard(self) -> None:
        growing = [take.file for take in self._takes.values() if take.file]
        for file in growing + [file for _, file in self._unnamed]:
            file.discard()
        self._pipes.close()

    def _note(self, kind: str, sentence: str) -> None:
        if kind not in self._noted:
            self._noted.add(kind)
            self._report.notes.append(sentence)

    def _fail(self, error: OSError, name: str | None = None) -> None:
        # A new one holds no traceback, and so no samples.
        self._report.errors.append(OSError(error.errno, error.strerror, name or error.filename))

    def _gather(self, piece: Array, events: list[Event]) -> None:
        self._piece_start, wanted = self._position, self._is_open.copy()
        for event in events:
            if isinstance(event, Squelch):
                wanted[event.channel] = True
                self._expects_squelch = False
        if self._expects_squelch and piece[-1].any():
            self._has_signal = True
        if self._batch.add(piece, wanted):
            floats = ".cf32" if self._options.signal.is_complex else ".f32"
            self._note("clipped", f"samples beyond full scale are clipped; {floats} has no limit")

    def _check_for_squelch(self) -> None:
        if self._expects_squelch and self._has_signal:
            self._note(
                "squelch",
                "there is a signal, but no squelch has opened, so nothing is recorded; "
                "splitting by squelch needs a Receiver that has one set",
            )

    def _advance(self, position: int) -> None:
        """Takes are begun only here, once all the events of their first sample are known."""
        while self._position < position:
            if self._position < self._clock.period_end:
                if self._due:
                    self._begin_takes()
                self._position = int(min(position, self._clock.period_end))
            if self._position >= self._clock.period_end:
                self._end_all()
                self._clock.enter_period(self._position)

    def _apply(self, event: Event) -> None:
        if isinstance(event, Timestamp):
            self._set_time(event)
        elif isinstance(event, Retuning):
            self._retune(event.channel, event.freq)
        elif self._options.by_squelch:
            self._end(event.channel)  # also if it opens again, for then its shutting was lost
            self._is_open[event.channel] = event.is_open

    def _set_time(self, stamp: Timestamp) -> None:
        step = abs(self._clock.set(stamp.at, clock.exact(stamp.time)))
        misnamed = not self._is_stamped and "time" in self._pattern.fields
        self._is_stamped = True
        if step >= _LEAST_JUMP and (self._options.period or self._has_metadata or misnamed):
            self._end_all()
            self._clock.enter_period(stamp.at)

    def _retune(self, channel: int, freq: float) -> None:
        before, self._freqs[channel] = self._freqs[channel], freq
        misnamed = "freq" in self._pattern.fields and round(freq) != round(before)
        if misnamed or (self._has_metadata and freq != before):
            self._end(channel)

    def _begin_takes(self) -> None:
        time = clock.as_datetime(self._clock.time_of(self._position))
        for channel in sorted(self._due):
            name = self._pattern.name(channel, self._freqs[channel], time)
            is_pipe = self._pipes.claim(name)  # also while shut, so that its decoder can start
            if not self._is_open[channel]:
                continue
            if is_pipe and self._piped.setdefault(name, channel) == channel:
                file = None
            else:
                file = GrowingFile(name, self._options.signal, self._freqs[channel], time)
                file.is_whole = channel not in self._damaged
            self._takes[channel] = _Take(name, self._position, file)
        self._due.clear()

    def _new_samples(self, channel: int, take: _Take) -> Array:
        # A reader that has just come starts with the present, and not with the whole batch.
        first = take.next if take.file else max(take.next, self._piece_start)
        take.next = self._position
        return self._batch.of(channel, first, self._position)

    def _feed_pipes(self) -> None:
        for name in self._pipes.connected:
            if (channel := self._piped.get(name)) is not None:
                self._pipes.queue(name, self._new_samples(channel, self._takes[channel]))
        self._pipes.send()

    def _write_batch(self) -> None:
        self._name_again()
        for channel, take in list(self._takes.items()):
            if take.file and not self._append(take.file, self._new_samples(channel, take)):
                self._end(channel)
                if self._options.by_squelch or self._options.period:
                    self._damaged.add(channel)
        self._batch.clear()

    def _append(self, file: GrowingFile, stored: Array) -> bool:
        try:
            if len(stored):
                file.append(stored)
        except OSError as error:
            self._fail(error, file.name)
            return False
        return True

    def _end_all(self) -> None:
        for channel in list(self._takes):
            self._end(channel)
        self._damaged.clear()

    def _end(self, channel: int) -> None:
        self._due.add(channel)
        self._damaged.discard(channel)
        if (take := self._takes.pop(channel, None)) is None:
            return
        rest, file = self._new_samples(channel, take), take.file
        if file is None:
            del self._piped[take.name]
            if take.name in self._pipes.connected:
                self._pipes.queue(take.name, rest)
            return
        if file.count + len(rest) >= self._shortest:
            self._append(file, rest)
        if file.count < self._shortest:
            file.discard()
        elif error := self._name(channel, file):
            self._fail(error, file.name)

    def _name(self, channel: int, file: GrowingFile) -> OSError | None:
        try:
            path = file.finish()
        except OSError as error:
            if not isinstance(error, FileNotFoundError):  # or it has been removed
                self._unnamed.append((channel, file))
            return error
        duration = file.count / self._options.rate
        done = Finished(path, channel, file.freq, file.time, duration, file.is_whole)
        self._report.finished.append(done)
        return None

    def _name_again(self) -> None:
        """On a full disk, a folder may have had no room for one more name."""
        unnamed, self._unnamed = self._unnamed, []
        for channel, file in unnamed:
            self._name(channel, file)
