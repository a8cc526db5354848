# SPDX-License-Identifier: GPL-3.0-or-later
"""Chains of blocks between a recording and writers, kept aligned with the input."""

import copy
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ..recordings.encodings import Array
from ..recordings.writers import Signal
from .endpoints import Output, Sink, Source, drive
from .reading import Recording
from .writing import Files, Staging, open_writer

_BUFFER = 1 << 17  # items; the scheduler's default costs more time than our blocks do
_LEAST_BUFFER = 1 << 14
_MOST_BUFFER_BYTES = 16 << 20
_CALL = 4096
_VECTOR = 16  # items that fill any vector register

Port = tuple[Any, int]


class _EachChannel(gr.sync_block):
    """A kernel of its own for each channel of a packed stream of audio."""

    def __init__(self, kernels: list[Any]) -> None:
        item = ("f4", (len(kernels),))
        super().__init__("each channel", [item], [item])
        self._kernels = kernels

    def work(self, inputs: list[Array], outputs: list[Array]) -> int:
        count = len(outputs[0])
        rows, out = (each[0][:count].reshape(count, -1) for each in (inputs, outputs))
        for column, kernel in enumerate(self._kernels):
            out[:, column] = kernel.process(rows[:, column])
        return count


class Pipeline:
    """One chain. Its branches share the recording, and the blocks that came before them."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.rate, self.dtype = recording.rate, recording.dtype
        self.ratio = Fraction(1)  # of the present rate to the recording's
        self.channels = [0]  # the numbers of those that it carries, packed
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

    def branch(self, channels: Sequence[int] | None = None) -> "Pipeline":
        """A chain that goes on from here. Its next block is to give those `channels`."""
        self._aligned_end()
        other = copy.copy(self)
        other.channels = list(channels or self.channels)
        return other

    def unpacked(self) -> list["Pipeline"]:
        """A chain for each of its channels."""
        if len(self.channels) == 1:
            return [self]
        ports = blocks.vector_to_streams(self.dtype.itemsize, len(self.channels))
        self._links.append((self._end, (ports, 0)))
        chains = [copy.copy(self) for _ in self.channels]
        for port, chain in enumerate(chains):
            chain._end, chain.channels = (ports, port), [self.channels[port]]
        return chains

    def add(self, block: Any, ratio: Fraction = Fraction(1), rate: float | None = None) -> Any:
        """Appends a block, and drops its delay. `rate` saves its output's from being rounded."""
        self._links.append((self._aligned_end(), (block, 0)))
        self._end = (block, 0)
        self.ratio *= ratio
        self.rate = rate or float(Fraction(self.rate) * ratio)
        size = block.output_signature().sizeof_stream_item(0) // len(self.channels)
        self.dtype = np.dtype("c8" if size == gr.sizeof_gr_complex else "f4")
        block.set_min_output_buffer(0, self._buffer())
        self.advance(round(block.delay() * ratio) if hasattr(block, "delay") else 0)
        return block

    def add_to_each(self, make_kernel: Callable[[], Any]) -> None:
        """Appends a kernel from audio to audio, once for each channel."""
        kernels = [make_kernel() for _ in self.channels]
        block, delay = _EachChannel(kernels), round(getattr(kernels[0], "delay", int)())
        block.declare_sample_delay(delay)
        block.set_min_output_buffer(0, self._buffer())
        self._links.append((self._end, (block, 0)))
        self._end = (block, 0)
        self.advance(delay)

    def advance(self, samples: int) -> None:
        """Drops a delay of so many samples at the present rate."""
        self._early += samples
        self.delay += float(samples / self.ratio)
        self._flush += math.ceil((samples + 2) / self.ratio)

    def _buffer(self) -> int:
        # Many files are written in bursts, during which the chain should go on.
        share = 1 if len(self.channels) > 1 else min(float(self.ratio), 1)
        wanted = max(int(_BUFFER * share), _LEAST_BUFFER)
        return min(wanted, _MOST_BUFFER_BYTES // (self.dtype.itemsize * len(self.channels)))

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
            writer = open_writer(name, signal, self.recording, staging)
            self.run([(self, Files({name: writer}, signal))])

    def run(self, outputs: Sequence[tuple["Pipeline", Output]]) -> None:
        """Runs this chain's branches into their outputs, in one pass over the recording."""
        top, sinks = gr.top_block(), []
        for link in self._links:
            top.connect(*link)
        for chain, output in outputs:
            item = (chain.dtype, (len(chain.channels),))
            sinks.append(Sink(item, output, self._source, chain.ratio, chain._early))
            top.connect(chain._end, sinks[-1])
        self._source.flush = max(chain._flush for chain, _ in outputs)
        drive(top, self._source, sinks)
