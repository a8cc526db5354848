# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's plots, on a display:  xvfb-run ./run python tools/draw_figures.py"""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.hilbert import cli, design, kernel, response
from matplotlib import image
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
FREQS = np.linspace(-0.5, 0.5, 2001)


def hump(centre: float, freqs: np.ndarray = FREQS, width: float = 0.1) -> np.ndarray:
    """A lopsided band, so that a mirror image can be told from the original."""
    x = (freqs - centre) / width
    return np.where(np.abs(x) < 0.5, 0.75 + 0.5 * x * np.sign(centre or 1), 0)


def gain_db(block: Any, rate: float, freq: float) -> float:
    """What a kernel leaves of a tone, once it has settled."""
    block.reset()
    out = block.process(np.exp(2j * np.pi * freq / rate * np.arange(4000)).astype("c8"))
    return float(10 * np.log10(np.mean(np.abs(out[-200:]) ** 2) + 1e-20))


def dimension(axes: Axes, low: float, high: float, level: float, label: str) -> None:
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (low, level), (high, level), arrowprops=arrow)
    axes.text((low + high) / 2, level + 2, label, ha="center", va="bottom")


def draw_spectrum(axes: Axes, samples: np.ndarray, rate: float) -> None:
    """Both halves, in kHz, and in dB below the peak."""
    freqs, powers = signal.welch(
        samples, rate, ("kaiser", 14), 1024, detrend=False, return_onesided=False
    )
    levels = 10 * np.log10(np.fft.fftshift(powers) / powers.max())
    axes.fill_between(np.fft.fftshift(freqs) / 1e3, -100, levels, lw=0)
    axes.set(xlabel="kHz", xlim=(-rate / 2e3, rate / 2e3), ylim=(-100, 22))
    axes.set_yticks([-80, -40, 0], ["-80", "-40", "0 dB"])


def four_blocks() -> Figure:
    """What goes into each kernel, above what comes out of it."""
    rate, rng = 48000, np.random.default_rng(1)
    t = np.arange(rate) / rate

    def station(freq: float) -> np.ndarray:
        edges = [freq - 1200, freq + 1200]
        taps = signal.firwin(601, edges, window=("kaiser", 12), pass_zero=False, fs=rate)
        return signal.convolve(rng.standard_normal(2 * rate), taps, "valid")[:rate]

    figure = Figure(figsize=(10, 4), layout="constrained")
    fir, iir, converter, detector = figure.subplots(2, 4).T
    fir_block = kernel.analytic_fir_fc(design.fir(rate, 300))
    iir_block = kernel.analytic_iir_fc(design.iir(rate, 300))

    x = station(10e3).astype("f4")
    draw_spectrum(fir[0], x, rate)
    draw_spectrum(fir[1], fir_block.process(x)[1000:], rate)
    fir[1].annotate("image", (-10, -80), (-16, -50), arrowprops={"arrowstyle": "->"})

    ms = 1e3 * t[:384]
    burst = (np.exp(-(((ms - 2) / 0.7) ** 2)) * np.cos(2 * np.pi * 2 * ms)).astype("f4")
    fir_block.reset()
    z = iir_block.process(burst)
    iir[0].plot(ms, burst)
    iir[1].plot(ms, z.real, ms, z.imag, lw=1)
    iir[1].plot(ms, np.abs(fir_block.process(burst)), color="0.5", ls=":")
    iir[1].text(fir_block.delay() / rate * 1e3 + 2, -0.4, "FIR's delay", color="0.4", ha="center")

    x = (station(4e3) + 0.1 * station(12e3) + station(20e3)).astype("f4")
    channel = kernel.downconverter_fc(rate, 12e3, 4000, 6).process(x)
    draw_spectrum(converter[0], x, rate)
    converter[0].fill_between([10, 14], -100, 0, color="C1", alpha=0.35, lw=0, zorder=0)
    converter[0].set_xlim(left=0)
    draw_spectrum(converter[1], channel[200:], rate / 6)

    sound = 0.4 * np.sin(2 * np.pi * 250 * t) + 0.25 * np.sin(2 * np.pi * 750 * t)
    x = (0.6 * (1 + sound) * np.cos(2 * np.pi * 4000 * t)).astype("f4")
    am = kernel.detector_ff("am", rate, 4000, design.fir(rate, 300))
    detector[0].plot(ms, x[960:][: len(ms)], lw=0.8)
    detector[1].plot(ms, am.process(x)[960 + am.delay() :][: len(ms)])

    for axes in (*iir, *detector):
        axes.set(xlabel="ms", xlim=(0, 8), ylim=(-1.1, 1.6), yticks=[-1, 0, 1])
    for (before, after), name, given, made in (
        (fir, "FIR", "a real signal", "I/Q: one side only"),
        (iir, "IIR", "a real burst", "I and Q, with little delay"),
        (converter, "Downconverter", "three stations", "one, at 0 Hz and 1/6 the rate"),
        (detector, "Detector", "AM", "its envelope"),
    ):
        before.set_title(name, weight="bold")
        for axes, text in ((before, given), (after, made)):
            axes.text(0.5, 0.96, text, transform=axes.transAxes, ha="center", va="top", size=9)
    for axes, label in zip(fir, ("in", "out"), strict=True):
        axes.set_ylabel(label, weight="bold", size=12)
    return figure


def aliases() -> Figure:
    """Measured on the two kernels. Frequencies are in kHz."""
    rate, out_rate, width, floor = 192, 48, 20, -80
    tones = {"A": -4, "B": 19, "C": 32, "D": 53}
    blocks = {  # and the transition width that each has by default
        "Downconverter": (
            kernel.downconverter_cc(rate, 0, width, rate // out_rate),
            out_rate - width,
        ),
        "Tuner": (kernel.tuner_cc(rate, 0, width, out_rate), width / 4),
    }
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    rows = figure.subplots(2, 2, sharey=True, width_ratios=[104, out_rate])
    freqs = np.linspace(-44, 60, 417)
    for (before, after), (name, (block, skirt)) in zip(rows, blocks.items(), strict=True):
        before.plot(freqs, [gain_db(block, rate, freq) for freq in freqs], color="0.3")
        for i, (label, freq) in enumerate(tones.items()):
            landed, left = (
                (freq + out_rate / 2) % out_rate - out_rate / 2,
                gain_db(block, rate, freq),
            )
            shown = label if landed == freq else f"alias of {label}"
            for axes, at, top, text in ((before, freq, 0, label), (after, landed, left, shown)):
                if top > floor:
                    axes.vlines(at, floor, top, color=f"C{i}", lw=3)
                    axes.text(at, top + 2, text, color=f"C{i}", ha="center", weight="bold")
        for axes in (before, after):
            axes.axvspan(-width / 2, width / 2, color="C0", alpha=0.12, lw=0)
            axes.set(ylim=(floor, 45), yticks=range(floor, 1, 20))
        before.vlines([-out_rate / 2, out_rate / 2], floor, 8, color="0.5", ls=":")
        dimension(before, -width / 2, width / 2, 13, "bandwidth")
        dimension(before, -out_rate / 2, out_rate / 2, 30, "output rate")
        dimension(before, -width / 2 - skirt, -width / 2, 13, "")
        before.text(-width / 2 - 1, 15, "transition width", va="bottom", ha="right")
        before.set(title=f"{name}: four tones in, and its filter", xlim=(-44, 60), ylabel="dB")
        after.set(title="What comes out", xlim=(-out_rate / 2, out_rate / 2))
    for axes in rows[-1]:
        axes.set(xlabel="kHz from the channel's middle")
    return figure


def modes() -> Figure:
    figure = Figure(figsize=(10, 2.6), layout="constrained")
    axes = figure.subplots()
    names = {
        "usb": "USB",
        "lsb": "LSB",
        "cw": "CW",
        "am": "AM, synchronous AM",
        "fm": "NFM, FM, PM",
    }
    for mode, name in names.items():
        low, high = design.receiver(48000, 0, mode).span
        axes.barh(f"{name}: {high - low:g} Hz", high - low, left=low, height=0.6, color="C0")
    axes.axvline(0, color="C3")
    axes.set_title("the dial", color="C3")
    axes.set(xlabel="Hz from the dial", xlim=(-7000, 7000))
    axes.invert_yaxis()
    return figure


def analytic() -> Figure:
    figure = Figure(figsize=(10, 2.4), layout="constrained")
    real, one_sided = figure.subplots(1, 2, sharey=True)
    real.fill_between(FREQS, hump(0.2) + hump(-0.2))
    real.set(title="A real signal: every band twice")
    one_sided.fill_between(FREQS, 2 * hump(0.2))
    one_sided.fill_between(FREQS, 0.06 * hump(-0.2), color="C3")
    one_sided.annotate(
        "what is left of the image", (-0.2, 0.08), (-0.42, 0.8), arrowprops={"arrowstyle": "->"}
    )
    one_sided.set(title="Its analytic signal")
    for axes in figure.axes:
        axes.set(xlabel="frequency / sample rate", yticks=[], xlim=(-0.5, 0.5), ylim=(0, 2.1))
    return figure


def downconverter() -> Figure:
    figure = Figure(figsize=(10, 2.4), layout="constrained")
    filtered, decimated, mixed = figure.subplots(1, 3, sharey=True, width_ratios=[2, 1, 1])
    filtered.fill_between(FREQS, hump(0.17) + hump(-0.17))
    filtered.plot(FREQS, 0.55 * np.abs(response.analytic(design.fir(1, 0.1), 1, FREQS)), color="C1")
    filtered.set(title="1. Keep one side", xlim=(-0.5, 0.5))
    decimated.fill_between(FREQS, hump(0.17))
    decimated.set(title="2. Every second sample", xlim=(-0.25, 0.25))
    mixed.fill_between(FREQS, hump(0))
    mixed.set(title="3. Mix, at half the rate", xlim=(-0.25, 0.25))
    for axes in figure.axes:
        axes.set(xlabel="frequency / input rate", yticks=[], ylim=(0, 1.2))
    return figure


def sidebands() -> Figure:
    figure = Figure(figsize=(10, 3), layout="constrained")
    axes, freqs = figure.subplots(), np.linspace(-8000, 8000, 4001)
    axes.plot(
        freqs,
        20 * np.log10(np.abs(response.analytic(design.iir(44100, 300), 44100, freqs)) / 2),
        lw=0.9,
        label="IIR",
    )
    for method, label in (("fir", "FIR"), ("weaver", "Weaver")):
        pair = design.ssb(44100, "usb", method=method).audio
        gain = np.polyval(
            (pair.real_taps + 1j * pair.imag_taps)[::-1], np.exp(-2j * np.pi * freqs / 44100)
        )
        axes.plot(freqs, 20 * np.log10(np.abs(gain) / 2), lw=0.9, label=label)
    axes.set(xlabel="Hz from the carrier", ylabel="dB", ylim=(-110, 5), xlim=(-8000, 8000))
    axes.legend(loc="upper left")
    axes.grid(alpha=0.3)
    return figure


def screenshots(folder: Path) -> None:
    """Of Companion's canvas and of the radio's window, on a virtual display."""
    screen, devices, examples = (
        importlib.import_module(f"support.{name}") for name in ("screen", "devices", "examples")
    )
    with screen.display() as display:
        canvas = [sys.executable, IMAGES.parents[1] / "tests/faces/canvas.py", folder]
        flowgraph = examples.EXAMPLES / "first_receiver.grc"
        subprocess.run([*canvas, flowgraph], env=examples.environment(folder) | display, check=True)
        (IMAGES / "tutorial.png").write_bytes((folder / "first_receiver.png").read_bytes())
        with screen.User(display, folder, devices.Devices(folder), "gr_hilbert", "radio") as user:
            user.wait_for("plots.waterfall._rows[-plots.waterfall.height()].any()")
            user.click(user.at(7_125_000), screen.WHEEL_UP, times=3, holding="ctrl")
            user.picture(IMAGES / "receiver.png")


def flowgraphs() -> None:
    """Examples as Companion draws them, without the variables above and the note below."""
    root = IMAGES.parents[1]
    pictures = {  # the example, and its rows of pixels
        "scanner": ("scanner", slice(152, 352)),
        "skimmer": ("skimmer", slice(152, 320)),
        "recording": ("recording_receiver", slice(140, 280)),
    }
    with tempfile.TemporaryDirectory() as folder:
        examples = [root / f"examples/{name}.grc" for name, _ in pictures.values()]
        command = [sys.executable, root / "tests/faces/canvas.py", folder, *examples]
        subprocess.run(list(map(str, command)), check=True)
        for picture, (name, rows) in pictures.items():
            image.imsave(IMAGES / f"{picture}.png", image.imread(Path(folder, f"{name}.png"))[rows])


def blanker() -> Figure:
    """Measured on the kernel."""
    rate, length, rng = 192_000, 192_000, np.random.default_rng(1)
    t = np.arange(length) / rate
    x = 1e-4 * rng.standard_normal(2 * length).view(complex)
    for freq, level in ((-52e3, 0.1), (31e3, 0.2), (-12e3, 1e-4)):
        x += level * (1 + 0.5 * np.sin(2 * np.pi * 1500 * t)) * np.exp(2j * np.pi * freq * t)
    clicks = 0.15 * (rng.random(length) < 100 / rate) * np.exp(2j * np.pi * rng.random(length))
    x += np.convolve(clicks, signal.firwin(21, 0.95), "same")
    block = kernel.blanker_cc(rate)
    y = block.process(np.pad(x, (0, block.delay())).astype("c8"))[block.delay() :]

    figure = Figure(figsize=(10, 3), layout="constrained")
    axes = figure.subplots()
    for samples, label, colour in ((x, "with 100 impulses a second", "C3"), (y, "blanked", "C0")):
        freqs, powers = signal.welch(
            samples,
            rate,
            ("kaiser", 14),
            2048,
            detrend=False,
            return_onesided=False,
            scaling="spectrum",
        )
        levels = 10 * np.log10(np.fft.fftshift(powers))
        axes.plot(np.fft.fftshift(freqs) / 1e3, levels, color=colour, lw=0.9, label=label)
    axes.annotate("a weak station", (-12, -81), (-28, -50), arrowprops={"arrowstyle": "->"})
    axes.set(xlabel="kHz", ylabel="dB", xlim=(-80, 80), ylim=(-112, -5))
    axes.legend(loc="upper right")
    axes.grid(alpha=0.3)
    return figure


def main() -> None:
    sys.path.append(str(IMAGES.parents[1] / "tests"))
    stations = importlib.import_module("support.stations")
    for draw in (four_blocks, aliases, modes, analytic, downconverter, sidebands, blanker):
        draw().savefig(IMAGES / f"{draw.__name__}.png", dpi=100)
    flowgraphs()
    response.plot(design.fir(48000, 1000), 48000, 1000, IMAGES / "fir.png")
    response.plot(design.iir(48000, 20), 48000, 20, IMAGES / "iir.png")
    with tempfile.TemporaryDirectory() as folder:
        cli.main(["demo", folder, "--no-play"])
        (IMAGES / "demo.png").write_bytes(Path(folder, "demo.png").read_bytes())
        band = Path(folder, "band.cf32")
        stations.random_band(71)[0].astype("c8").tofile(band)
        words = ["--rate", "48k", "--input-freq", "7.1M", "--plot", str(IMAGES / "scan.png")]
        cli.main(["scan", str(band), *words])
        screenshots(Path(folder))


if __name__ == "__main__":
    main()
