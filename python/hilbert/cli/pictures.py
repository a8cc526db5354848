# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures that `demod` and `scan` draw, and the saving of any."""

from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ..recordings.encodings import Array
from ..recordings.staging import blaming
from ..units import radio
from .spectrum import Spectrum
from .tuning import Tuning
from .writing import Staging, Writer

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS = 4096
_LABELS_ACROSS = 60  # how many fit side by side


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


def _frequency_axis(axes: "Axes", spectrum: Spectrum) -> None:
    """Places are offsets, and are labelled as radio frequencies if those are known."""
    from matplotlib.ticker import EngFormatter, MaxNLocator

    centre, (low, high) = spectrum.input_freq or 0, spectrum.survey.freqs[[0, -1]]
    ticks = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(centre + low, centre + high)
    if centre:
        labels = [f"{tick / 1e6:.10g} MHz" for tick in ticks]
    else:
        labels = [EngFormatter(unit="Hz")(tick) for tick in ticks]
    axes.set_xticks(np.asarray(ticks) - centre, labels)
    axes.set_xlim(low, high)


def _decibels(power: Array) -> Array:
    return 10 * np.log10(power.astype(float) + 1e-20)


def _draw_spectrum(axes: "Axes", spectrum: Spectrum) -> None:
    level = _decibels(spectrum.survey.power)
    axes.plot(spectrum.survey.freqs, level, lw=0.6)
    bottom = max(level.min(), level.max() - 130) - 1
    axes.set(ylabel="dB of full scale", ylim=(bottom, level.max() + (level.max() - bottom) / 8))
    axes.grid(alpha=0.3)
    _frequency_axis(axes, spectrum)


def demodulation(
    spectrum: Spectrum, tuning: Tuning, trace: Trace, rate: float, units: str
) -> "Figure":
    from matplotlib.figure import Figure  # slow to import

    figure = Figure(figsize=(10, 6), layout="constrained")
    above, below = figure.subplots(2)
    _draw_spectrum(above, spectrum)
    above.axvspan(
        tuning.middle - tuning.bandwidth / 2,
        tuning.middle + tuning.bandwidth / 2,
        color="C2",
        alpha=0.15,
    )
    where = f"{tuning.carrier:.6g} Hz"
    if spectrum.input_freq:
        where = radio(round(spectrum.input_freq + tuning.carrier))
    above.set(title=f"Input, with the channel at {where}")
    trace.draw(below, rate)
    below.set(title="Output", ylabel=units)
    below.grid(alpha=0.3)
    return figure


def _draw_waterfall(axes: "Axes", spectrum: Spectrum) -> None:
    waterfall = spectrum.survey.waterfall
    if waterfall.frames:
        level, half = _decibels(waterfall.rows), (waterfall.freqs[1] - waterfall.freqs[0]) / 2
        seconds = spectrum.survey.length / spectrum.survey.rate
        axes.imshow(
            level,
            aspect="auto",
            extent=(waterfall.freqs[0] - half, waterfall.freqs[-1] + half, seconds, 0),
            vmin=max(np.percentile(level, 20), level.max() - 90),
        )
    axes.set(ylabel="seconds")
    _frequency_axis(axes, spectrum)


def scan(spectrum: Spectrum, name: str) -> "Figure":
    """The spectrum over the waterfall, with the signals numbered as they are listed."""
    from matplotlib.figure import Figure  # slow to import

    figure = Figure(figsize=(12, 7), layout="constrained")
    above, below = figure.subplots(2)
    _draw_spectrum(above, spectrum)
    _draw_waterfall(below, spectrum)
    freqs, level = spectrum.survey.freqs, _decibels(spectrum.survey.power)
    above.plot(freqs, _decibels(spectrum.band.floor), "k--", lw=0.8, label="noise floor")
    labelled: list[float] = []
    for number, signal in enumerate(spectrum.band.signals, 1):
        above.axvspan(signal.low, signal.high, color="C1", alpha=0.25, lw=0.8)
        edge = below.get_xaxis_transform()
        below.plot([signal.low, signal.high], [1, 1], "C1|-", transform=edge, clip_on=False)
        if all(abs(signal.freq - other) > np.ptp(freqs) / _LABELS_ACROSS for other in labelled):
            labelled.append(signal.freq)
            first, stop = np.searchsorted(freqs, signal.extent)
            top = (signal.freq, level[max(first - 1, 0) : stop + 1].max())
            for axes, place, system in ((above, top, "data"), (below, (signal.freq, 1), edge)):
                axes.annotate(
                    str(number), place, (0, 5), system, "offset points", ha="center", fontsize=9
                )
    count = len(spectrum.band.signals)
    above.set(title=f"{name}: {count} signal{'s' * (count != 1)}".replace("$", r"\$"))
    above.legend(loc="upper right")
    return figure
