# SPDX-License-Identifier: GPL-3.0-or-later
"""The picture that `demod --plot` draws, and the saving of any."""

from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from .files import Staging, Writer
from .files.encodings import Array
from .files.staging import blaming
from .spectrum import Spectrum
from .tuning import Tuning

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS = 4096


class Picture:
    """A place for a figure, claimed before the work that it will show."""

    def __init__(self, name: str | Path, staging: Staging) -> None:
        self._path = Path(name)
        self._format = self._path.suffix.lower()[1:]
        if self._format not in ("png", "svg", "pdf"):
            raise ValueError(f"{name}: a plot's name must end in .png, .svg or .pdf")
        self._file: BinaryIO = staging.create(self._path)

    def save(self, figure: "Figure") -> None:
        with blaming(self._path):
            figure.savefig(self._file, format=self._format, dpi=100)


class Trace:
    """Passes samples on, and keeps their outline in a fixed amount of memory."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._stride, self._count = 1, 0
        self._low, self._high = np.full(_POINTS, np.inf), np.full(_POINTS, -np.inf)

    def write(self, samples: Array) -> None:
        while self._count + len(samples) > self._stride * _POINTS:
            self._stride *= 2
            self._low = np.pad(
                self._low.reshape(-1, 2).min(axis=1), (0, _POINTS // 2), constant_values=np.inf
            )
            self._high = np.pad(
                self._high.reshape(-1, 2).max(axis=1), (0, _POINTS // 2), constant_values=-np.inf
            )
        points, starts = np.unique(
            (self._count + np.arange(len(samples))) // self._stride, return_index=True
        )
        self._low[points] = np.fmin(self._low[points], np.fmin.reduceat(samples, starts))
        self._high[points] = np.fmax(self._high[points], np.fmax.reduceat(samples, starts))
        self._count += len(samples)
        self._writer.write(samples)

    def finish(self) -> None:
        self._writer.finish()

    def draw(self, axes: "Axes", rate: float) -> None:
        used = -(-self._count // self._stride)
        times = np.repeat(np.arange(used) * self._stride / rate, 2)
        axes.plot(times, np.stack([self._low[:used], self._high[:used]], axis=1).ravel(), lw=0.6)
        axes.set(xlabel="seconds")


def demodulation(
    spectrum: Spectrum, tuning: Tuning, trace: Trace, rate: float, units: str
) -> "Figure":
    from matplotlib.figure import Figure  # slow to import
    from matplotlib.ticker import EngFormatter

    figure = Figure(figsize=(10, 6), layout="constrained")
    above, below = figure.subplots(2)
    level = 10 * np.log10(spectrum.power + 1e-20)
    above.plot(spectrum.freqs, level, lw=0.6)
    above.axvspan(
        tuning.middle - tuning.bandwidth / 2,
        tuning.middle + tuning.bandwidth / 2,
        color="C2",
        alpha=0.15,
    )
    above.set(
        title=f"Input, with the channel at {tuning.carrier:.6g} Hz",
        ylabel="dB of full scale",
        ylim=(max(level.min(), level.max() - 130), level.max() + 5),
    )
    above.xaxis.set_major_formatter(EngFormatter(unit="Hz"))
    trace.draw(below, rate)
    below.set(title="Output", ylabel=units)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    return figure
