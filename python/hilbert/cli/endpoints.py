# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of a command's flowgraph. Each moves whole arrays; neither loops over samples.

An exception must not leave a block's thread, so each keeps it for the main thread to raise.
"""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
import pmt
from gnuradio import gr

from ..recordings.channels.events import Event, Squelch
from ..recordings.channels.tags import event_of
from ..recordings.encodings import Array
from . import console
from .reading import Recording

_DONE = -1
_PATIENCE = 50  # tenths of a second


class Output(Protocol):
    """Takes a row for each instant, with a column for each channel of a chain."""

    def write(self, rows: Array, events: list[Event]) -> None: ...

    def finish(self) -> None: ...


class _End(gr.sync_block):
    """Shows the main thread whether samples are moving."""

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)
        self.count = self.calls = 0
        self.busy = False
        self.failure: Exception | None = None

    def move(self, samples: Array) -> int:
        raise NotImplementedError

    def work(self, inputs: list[Array], outputs: list[Array]) -> int:
        self.busy = True
        try:
            return self.move((inputs or outputs)[0])
        except Exception as error:
            self.failure = error
            return _DONE
        finally:
            self.calls += 1
            self.busy = False


class Source(_End):
    """A recording, and then `flush` zeros to push its end through the filters."""

    def __init__(self, recording: Recording) -> None:
        super().__init__("recording", None, [recording.dtype])
        self.recording, self.flush, self.ended = recording, 0, False
        self.peak: float | None = None  # of full scale; kept only once it has been set to 0

    def move(self, samples: Array) -> int:
        if not self.ended:
            if count := self.recording.read_into(samples):
                self.count += count
                if self.peak is not None:
                    self.peak = max(self.peak, _peak(samples[:count]))
                return count
            self.ended = True
        zeros = min(len(samples), self.flush)
        samples[:zeros] = 0
        self.flush -= zeros
        return zeros or _DONE


def _peak(samples: Array) -> float:
    if samples.dtype.kind == "i":
        return -max(int(samples.max()), -int(samples.min())) / np.iinfo(samples.dtype).min
    sizes = np.abs(samples.view("f4"))
    largest = sizes.max()
    return float(largest if np.isfinite(largest) else sizes[np.isfinite(sizes)].max(initial=0))


class Sink(_End):
    """After `early` samples, writes `ratio` for each of the recording's, rounded up."""

    def __init__(
        self, item: Any, output: Output, source: Source, ratio: Fraction, early: int
    ) -> None:
        super().__init__("writer", [item], None)
        self.output, self._source, self._ratio, self._early = output, source, ratio, early
        self._events: list[Event] = []  # those that came before the first sample wait for it
        self.finished = threading.Event()

    @property
    def due(self) -> int:
        """The samples that the recording has given cause for so far."""
        return math.ceil(self._source.count * self._ratio)

    def move(self, samples: Array) -> int:
        rows, first = samples.reshape(len(samples), -1), self.nitems_read(0)
        # The output is aligned, so it never runs ahead of what the source has counted.
        kept = rows[self._early :][: self.due - self.count]
        for tag in self.get_tags_in_range(
            0, first, first + min(self._early + len(kept), len(rows))
        ):
            at = max(tag.offset - first - self._early, 0)
            event = event_of(at, pmt.write_string(tag.key), tag.value, rows.shape[1])
            if isinstance(event, Squelch):
                self._events.append(event)
        self._early = max(self._early - len(rows), 0)
        if len(kept):
            self.output.write(kept, self._events)
            self._events = []
        self.count += len(kept)
        return len(rows)

    def stop(self) -> bool:
        self.finished.set()
        return True


def _wait(source: Source, sinks: Sequence[Sink]) -> None:
    """Until the sinks finish or something fails.

    A C++ block that throws is only logged: its thread ends, and its neighbours wait for ever.
    That shows as a flowgraph in which nothing moves, though no end is waiting for a file.
    """
    ends: list[_End] = [source, *sinks]
    calls, still = 0, 0
    with console.Progress("working", source.recording.length) as progress:
        for sink in sinks:
            while not sink.finished.wait(0.1) and not any(end.failure for end in ends):
                progress.show(source.count)
                before, calls = calls, sum(end.calls for end in ends)
                still = 0 if calls > before or any(end.busy for end in ends) else still + 1
                if still > _PATIENCE:
                    raise ValueError(
                        f"a block failed after {source.count} samples had been read; "
                        "no output file was changed"
                    )
    for end in ends:
        if end.failure:
            raise end.failure


# A flowgraph that failed is left alive: its destructor would wait for a thread that may be
# blocked on a pipe.
_running: list[Any] = []


def drive(top: Any, source: Source, sinks: Sequence[Sink]) -> None:
    """Runs a connected flowgraph to its end, and finishes the writers if every output is whole."""
    recording = source.recording
    _running.append((top, source, sinks))
    top.start()
    _wait(source, sinks)
    if not source.ended or any(sink.count < sink.due for sink in sinks):
        worst = max(sinks, key=lambda sink: sink.due - sink.count)
        raise ValueError(
            f"the run ended short: {worst.count} samples came out, of "
            f"{'' if source.ended else 'at least '}{worst.due}; no output file was changed"
        )
    top.wait()
    _running.clear()
    if not source.count:
        raise ValueError(f"{recording.name} holds no samples")
    for sink in sinks:
        sink.output.finish()
