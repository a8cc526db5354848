# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of a command's flowgraph. Each moves whole arrays; neither loops over samples.

An exception must not leave a block's thread, so each keeps it for the main thread to raise.
"""

import math
import threading
from fractions import Fraction
from typing import Any

from gnuradio import gr

from .files import Recording, Writer
from .files.encodings import Array

_DONE = -1


class Source(gr.sync_block):
    """A recording, and then `flush` zeros to push its end through the filters."""

    def __init__(self, recording: Recording, flush: int) -> None:
        super().__init__("recording", None, [recording.dtype])
        self._recording, self._flush, self._ended = recording, flush, False
        self.count = 0
        self.failure: Exception | None = None

    def work(self, _: list[Array], outputs: list[Array]) -> int:
        (out,) = outputs
        if not self._ended:
            try:
                samples = self._recording.read(len(out))
            except Exception as error:
                self.failure = error
                return _DONE
            self._ended = not len(samples)
            if not self._ended:
                out[: len(samples)] = samples
                self.count += len(samples)
                return len(samples)
        zeros = min(len(out), self._flush)
        out[:zeros] = 0
        self._flush -= zeros
        return zeros or _DONE


class Sink(gr.sync_block):
    """Writes `ratio` samples for each of the recording's, rounded up, and drops the rest."""

    def __init__(self, dtype: Any, writer: Writer, source: Source, ratio: Fraction) -> None:
        super().__init__("writer", [dtype], None)
        self._writer, self._source, self._ratio = writer, source, ratio
        self.count = 0
        self.failure: Exception | None = None
        self.finished = threading.Event()

    def work(self, inputs: list[Array], _: list[Array]) -> int:
        # The output is aligned, so it never runs ahead of what the source has counted.
        samples = inputs[0][: math.ceil(self._source.count * self._ratio) - self.count]
        try:
            if len(samples):
                self._writer.write(samples)
        except Exception as error:
            self.failure = error
            return _DONE
        self.count += len(samples)
        return len(inputs[0])

    def stop(self) -> bool:
        self.finished.set()
        return True
