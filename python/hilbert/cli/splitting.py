# SPDX-License-Identifier: GPL-3.0-or-later
"""`--split`: the Channel Sink's recorder, at the end of a command's flowgraph."""

import math
import os
import threading
from collections import deque
from fractions import Fraction
from pathlib import Path

from ..recordings.channels.events import Event, Report, Timestamp
from ..recordings.channels.recorder import Recorder
from ..recordings.encodings import Array
from ..recordings.formats import sigmf
from ..recordings.metadata import split_time
from . import console, ending
from .outputs import Outputs
from .pipeline import Pipeline


def _start_time(outputs: Outputs) -> float | None:
    """For a recording that states none. A pipe's is the clock's, when its first sample comes."""
    if ending.inputs.has_pipe or not isinstance(outputs.split, float) or outputs.split <= 0:
        return None
    return outputs.now.timestamp() // outputs.split * outputs.split  # so the first file is whole


def _timestamps(chain: Pipeline) -> deque[Timestamp]:
    stamps: deque[Timestamp] = deque()
    for capture in chain.recording.metadata.captures:
        if capture.time:
            whole, fraction = split_time(capture.time)
            time = round(whole.timestamp()) + Fraction(fraction)
            stamps.append(Timestamp(math.ceil(capture.start * chain.ratio), time))
    return stamps


class _Recorded:
    """A failure to write ends the run from a file. A live one goes on where it can."""

    def __init__(self, chain: Pipeline, outputs: Outputs, freqs: list[float]) -> None:
        self._recorder = Recorder(
            outputs.pattern,
            chain.rate,
            freqs,
            is_complex=chain.is_complex,
            split=outputs.split,
            min_duration=outputs.min_duration,
            start_time=_start_time(outputs),
        )
        self._stamps, self._count = _timestamps(chain), 0
        self._mutex, self._is_over = threading.Lock(), False
        self.paths: list[Path] = []
        self.errors: dict[int | None, OSError] = {}  # the first of each kind

    def write(self, rows: Array, events: list[Event]) -> None:
        while self._stamps and (at := self._stamps[0].at - self._count) < len(rows):
            events.append(self._stamps.popleft()._replace(at=at))
        self._count += len(rows)
        with self._mutex:
            if not self._is_over:
                self._take(self._recorder.write(rows, events))
        if self.errors and not ending.inputs.has_pipe:
            raise next(iter(self.errors.values()))

    def finish(self) -> None:
        with self._mutex, ending.uninterrupted():
            self._is_over = True
            self._take(self._recorder.close())

    def discard(self) -> None:
        with self._mutex, ending.uninterrupted():
            self._is_over = True
            self._recorder.discard()
            for path in self.paths:
                path.unlink(missing_ok=True)
                if path.suffix.lower() in sigmf.SUFFIXES:
                    sigmf.partner(path, ".sigmf-data").unlink(missing_ok=True)

    def _take(self, report: Report) -> None:
        for note in report.notes:
            console.note(note)
        for file in report.finished:
            path = Path(file.path.removeprefix(os.getcwd() + os.sep))
            self.paths.append(path)
            console.note(f"wrote {path}: {file.duration:.2f} s")
        for error in report.errors:
            if self.errors.setdefault(error.errno, error) is error and ending.inputs.has_pipe:
                console.error(f"{error.filename}: {error.strerror}; going on where possible")


def record(
    pipeline: Pipeline, chains: list[Pipeline], outputs: Outputs, freqs: list[float]
) -> None:
    """Runs the flowgraph. `freqs` name the channels."""
    if len(chains) > 1:
        raise ValueError(
            "--split needs channels that one tuner can serve: all inside the input's band, "
            "with an --out-rate a little above their --bandwidth and below the input's rate"
        )
    recorded = _Recorded(chains[0], outputs, freqs)
    try:
        pipeline.run([(chains[0], recorded)])
    except KeyboardInterrupt:
        (recorded.finish if ending.inputs.has_pipe else recorded.discard)()
        raise
    except (OSError, ValueError):
        recorded.finish()
        raise
    if recorded.errors:
        raise next(iter(recorded.errors.values()))
    ending.places = {path: path for path in recorded.paths}
    if not recorded.paths and (outputs.split or outputs.min_duration):
        why = "the squelch never opened, or " * (outputs.split == "squelch")
        console.note(f"wrote no file: {why}none lasted for --min-duration")
