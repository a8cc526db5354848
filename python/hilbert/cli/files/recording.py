# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal out of a file, whatever its format."""

import os
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import console
from .encodings import Array
from .frames import TO_THE_END, Frames
from .metadata import Metadata

_PIECE = 1 << 18
_PREVIEW_SECONDS, _PREVIEW_SAMPLES = 4, 1 << 22


class Recording:
    def __init__(
        self,
        name: str,
        frames: Frames,
        columns: slice,
        sources: list[os.stat_result],
        metadata: Metadata,
    ) -> None:
        self.name, self.metadata = name, metadata
        self.sources = sources  # the files that an output must not replace
        self.doubt: str | None = None  # why `input_freq` is unknown, if the file tried to say
        self.first, self.length = 0, frames.count  # of the part that is read, in samples
        self.start = 0.0  # the seconds that come before that part
        self.is_complex = columns.stop - columns.start == 2
        self.is_pair = self.is_complex and not frames.layout.is_complex  # of real channels
        self.dtype = np.dtype("c8" if self.is_complex else "f4")
        self._frames, self._columns, self._encoding = frames, columns, frames.layout.encoding
        self._previewed: deque[Array] = deque()
        self._retunings: Metadata | None = None
        self._limit, self._moved = TO_THE_END, False
        self._fetched = self._given = self._bad = 0

    @property
    def rate(self) -> float:
        return self.metadata.stretches[0].rate

    @property
    def input_freq(self) -> float | None:
        """The radio frequency at its 0 Hz, if known; the first, if it was retuned."""
        return self.metadata.freq_at(0)

    @property
    def follows_retuning(self) -> bool:
        return self._retunings is not None

    def select(self, start: float, duration: float | None) -> None:
        """Narrows it to a range of seconds. Call it once, before any reading."""
        whole = self.metadata
        self.first = whole.sample_at(start)
        self.start, self.metadata = whole.seconds_at(self.first), whole.cut(self.first, None)
        if duration is not None:
            self._limit = self.metadata.sample_at(duration)
            if not self._limit:
                raise ValueError(
                    f"--duration is {duration:.10g} s; one sample lasts {1 / self.rate:.3g} s"
                )
        there = self._frames.count
        if there is None:
            there = self._pass_over(self.first)
        elif self.first < there:
            self._frames.seek(self.first)
            self.length = min(there - self.first, self._limit)
        if self.first and there <= self.first:
            raise ValueError(
                f"--start is {start:.10g} s, and {self.name} lasts {whole.seconds_at(there):.10g} s"
            )
        self.metadata = whole.cut(self.first, self.length)

    def _pass_over(self, count: int) -> int:
        """Where the length is unknown. Returns more than `count` if a sample follows them."""
        done = 0
        while done < count and len(values := self._frames.read(count - done)):
            done += len(values)
        if count and len(values := self._fetch(1)):
            self._previewed.append(values)
            done += 1
        return done

    def keep_integers(self) -> None:
        """Lets real int8 and int16 samples through unscaled, for a block that takes them."""
        if not self.is_complex and self._encoding.kind == "i" and self._encoding.size <= 2:
            self.dtype = np.dtype(f"i{self._encoding.size}")

    def undo_retuning(self) -> None:
        """Shifts each later capture of I/Q, so that a radio frequency keeps one offset."""
        if self._retunings is None:
            self._retunings, freq = self.metadata, self.input_freq
            captures = tuple(replace(capture, freq=freq) for capture in self.metadata.captures)
            self.metadata = replace(self.metadata, captures=captures)

    def _shifted(self, samples: Array, position: int, old: Metadata) -> Array:
        indices = np.arange(position, position + len(samples))
        captures = old.captures[old.index_at(position) : old.index_at(indices[-1]) + 1]
        steps = np.array([(c.freq or 0) - (self.input_freq or 0) for c in captures]) / self.rate
        which = np.searchsorted([c.start for c in captures[1:]], indices, "right")
        return (samples * np.exp(2j * np.pi * (steps[which] * indices % 1))).astype(self.dtype)

    def _samples(self, values: Array, position: int) -> Array:
        if self.dtype.kind == "i":
            return values[:, 0]
        samples = np.ascontiguousarray(self._encoding.scaled(values)).view(self.dtype)[:, 0]
        if self._retunings and len(samples):
            return self._shifted(samples, position, self._retunings)
        return samples

    def _fetch(self, most: int) -> Array:
        if not (most := min(most, self._limit - self._fetched)):
            return np.zeros((0, 1 + self.is_complex), "f4")
        values = self._frames.read(most)[:, self._columns]
        self._fetched += len(values)
        return values

    def read(self, most: int) -> Array:
        """Up to `most` samples; none only at the end."""
        if self._moved:
            self._rewind()
            self._moved = False
        if self._previewed:
            values = self._previewed.popleft()
            if len(values) > most:
                self._previewed.appendleft(values[most:])
            values = values[:most]
        else:
            values = self._fetch(most)
        if len(values):
            self._bad += self._encoding.count_bad(values)
        self._given += len(values)
        return self._samples(values, self._given - len(values))

    def _rewind(self) -> bool:
        if again := self._frames.seek(self.first):
            self._fetched = self._given = 0
            self._previewed.clear()
        return again

    def preview(self) -> Iterator[Array]:
        """A look at the signal before it is read: all of a file, or a pipe's first seconds."""
        again, position = self._rewind(), 0
        end = TO_THE_END if again else int(min(_PREVIEW_SECONDS * self.rate, _PREVIEW_SAMPLES)) + 1
        self._moved = again
        for values in tuple(self._previewed):
            yield self._samples(values, position)
            position += len(values)
        while position < end and len(values := self._fetch(min(end - position, _PIECE))):
            if not again:
                self._previewed.append(values.copy())
            yield self._samples(values, position)
            position += len(values)

    def report(self) -> None:
        """Says what was amiss with the samples read."""
        if self._given < self._limit < TO_THE_END:
            console.note(
                f"{self.name} ends after {self._given / self.rate:.10g} s of the --duration"
            )
        if self._bad:
            fault = "NaN or infinite" if self._encoding.kind == "f" else "clipped (at full scale)"
            console.note(
                f"{self.name}: {self._bad} input sample{'s are' if self._bad > 1 else ' is'} "
                f"{fault}"
            )
