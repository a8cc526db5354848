# SPDX-License-Identifier: GPL-3.0-or-later
"""Chains of blocks between a recording and writers, kept aligned with the input."""

import copy
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..recordings.writers import Signal
from . import console, ending
from .endpoints import Sink, Source, drive
from .reading import Recording
from .writing import Staging, Writer, open_writer

_BUFFER = 1 << 17  # items; the scheduler's default costs more time than our blocks do
_LEAST_BUFFER = 1 << 14
_CALL = 4096
_VECTOR = 16  # items that fill any vector register

Port = tuple[Any, int]


class Pipeline:
    """One chain. Its branches share the recording, and the blocks that came before them."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.rate, self.dtype = recording.rate, recording.dtype
        self.ratio = Fraction(1)  # of the present rate to the recording's
        self.delay = 0.0  # removed so far, in the recording's samples
        self._source = Source(recording)
        self._source.set_min_output_buffer(0, _BUFFER)
        self._end: Port = (self._source, 0)
        self._links: list[tuple[Port, Port]] = []  # of all branches
        self._early = 0  # samples at the end that come before the recording's first
        self._flush = 0

    @property
    def is_complex(self) -> bool:
        return self.dtype.kind == "c"

    def peak_meter(self) -> Callable[[], float]:
        """Returns what gives, after the run, the largest value in the recording."""
        self._source.peak = 0.0
        return lambda: self._source.peak or 0.0

    def branch(self, port: int | None = None) -> "Pipeline":
        """A chain that goes on from here, or from another port of the last block."""
        block, last = self._aligned_end() if port is None else self._end
        other = copy.copy(self)
        other._end = (block, last if port is None else port)
        return other

    def add(self, block: Any, ratio: Fraction = Fraction(1), rate: float | None = None) -> Any:
        """Appends a block, and drops its delay. `rate` saves its output's from being rounded."""
        self._links.append((self._aligned_end(), (block, 0)))
        self._end = (block, 0)
        self.ratio *= ratio
        self.rate = rate or float(Fraction(self.rate) * ratio)
        outputs = block.output_signature()
        is_complex = outputs.sizeof_stream_item(0) == gr.sizeof_gr_complex
        self.dtype = np.dtype("c8" if is_complex else "f4")
        for port in range(outputs.min_streams()):
            block.set_min_output_buffer(port, self._buffer())
        self.advance(round(block.delay() * ratio) if hasattr(block, "delay") else 0)
        return block

    def advance(self, samples: int) -> None:
        """Drops a delay of so many samples at the present rate."""
        self._early += samples
        self.delay += float(samples / self.ratio)
        self._flush += math.ceil((samples + 2) / self.ratio)

    def _buffer(self) -> int:
        return max(int(_BUFFER * min(float(self.ratio), 1)), _LEAST_BUFFER)

    def _aligned_end(self) -> Port:
        if self._early:
            skip = blocks.skiphead(self.dtype.itemsize, self._early)
            skip.set_min_output_buffer(0, self._buffer())
            self._links.append((self._end, (skip, 0)))
            self._end, self._early = (skip, 0), 0
        return self._end

    def add_in_even_calls(self, block: Any) -> Any:
        """For a block whose last bits depend on the length of its calls, as on the FFT path.

        With calls of one length, the same input always gives the same bytes.
        """
        block.set_max_noutput_items(_CALL)
        return self.add_in_whole_vectors(block, size=_CALL)

    def add_in_whole_vectors(self, block: Any, *more: "Pipeline", size: int = _VECTOR) -> Any:
        """For stock arithmetic, which rounds a call's odd last items in another way.

        `more` feed its other inputs.
        """
        block.set_output_multiple(size)
        self._flush += math.ceil(size / self.ratio)
        for port, other in enumerate(more, 1):
            self._links.append((other._aligned_end(), (block, port)))
        return self.add(block)

    def write(self, name: str, shift: float, **more: Any) -> None:
        """Runs into a file. `shift` and `more` are those of `Signal`."""
        signal = Signal(self.rate, self.is_complex, shift, **more)
        with Staging(self.recording.sources) as staging:
            self.run([(name, self, open_writer(name, signal, self.recording, staging))])

    def run(self, outputs: Sequence[tuple[str, "Pipeline", Writer]]) -> None:
        """Runs this chain's branches into their writers, in one pass over the recording."""
        top, sinks = gr.top_block(), []
        for link in self._links:
            top.connect(*link)
        for _, chain, writer in outputs:
            sinks.append(Sink(chain.dtype, writer, self._source, chain.ratio, chain._early))
            top.connect(chain._end, sinks[-1])
        self._source.flush = max(chain._flush for _, chain, _ in outputs)
        drive(top, self._source, sinks)
        if ending.has_come():  # the files may yet get other names
            return
        for (name, chain, _), sink in zip(outputs, sinks, strict=True):
            console.note(
                f"wrote {'standard output' if name == '-' else name}: {sink.count} "
                f"{'I/Q' if chain.is_complex else 'real'} samples at {chain.rate:.10g} S/s"
            )
