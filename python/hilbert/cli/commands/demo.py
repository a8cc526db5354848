# SPDX-License-Identifier: GPL-3.0-or-later
"""A tune on an AM carrier, through the FIR analytic signal and back to sound."""

import shutil
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from gnuradio import blocks, gr

from ... import analytic_fir_fc, dc_restorer_ff, design, detector_ff
from ...demo.sounds import arpeggio
from ...recordings.encodings import Array
from ...recordings.writers import Signal, Writer
from .. import options
from ..pictures import Picture
from ..reception import dc_pole
from ..writing import Staging

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RATE, _CARRIER, _LOW_EDGE, _DB = 48000, 6000, 300, 80
_BLOCK = 4800  # samples of each test tone that are measured; it has whole cycles in them


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "demo",
        run,
        "demodulate a built-in signal, and measure the image rejection",
        "",
        "/tmp/demo --no-play",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        default="hilbert-demo",
        metavar="DIR",
        help="for the sound and the picture (default hilbert-demo)",
    )
    parser.add_argument(
        "--no-play",
        action="store_true",
        help="do not play the sound; it is played only from a terminal",
    )


def _through(signal: Array, *chain: Any) -> Array:
    is_complex = chain[-1].output_signature().sizeof_stream_item(0) == gr.sizeof_gr_complex
    top, sink = gr.top_block(), blocks.vector_sink_c() if is_complex else blocks.vector_sink_f()
    top.connect(blocks.vector_source_f(signal.tolist()), *chain, sink)
    top.run()
    return np.array(sink.data())


def _rejection(block: Any, freqs: Array) -> Array:
    """Plays one tone after another through a running block, and compares each with its image."""
    tones = np.exp(2j * np.pi * np.outer(freqs, np.arange(2 * _BLOCK)) / _RATE)
    settled = _through(tones.real.ravel(), block).reshape(tones.shape)[:, _BLOCK:]
    wanted, image = (
        np.abs((settled * probe).sum(axis=1))
        for probe in (tones[:, _BLOCK:].conj(), tones[:, _BLOCK:])
    )
    return 20 * np.log10(wanted / np.maximum(image, 1e-8 * wanted))


def _figure(signal: Array, envelope: Array, freqs: Array, ours: Array, stock: Array) -> "Figure":
    from matplotlib.figure import Figure  # slow to import
    from matplotlib.ticker import EngFormatter

    figure = Figure(figsize=(11, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    shown = slice(480, 800)
    times = np.arange(len(signal))[shown] / _RATE * 1e3
    left.plot(times, signal[shown], lw=0.7, color="0.6", label="AM signal")
    left.plot(times, envelope[shown], lw=2, label="its envelope")
    left.set(title="Envelope from the analytic signal", xlabel="ms")
    right.semilogx(freqs, ours, ".-", label=f"gr-hilbert, asked for {_DB} dB")
    right.semilogx(freqs, stock, ".-", label="stock hilbert_fc, 65 taps")
    right.axhline(_DB, color="0.4", ls=":")
    right.set(title="Image rejection, measured on the running blocks", ylabel="dB", ylim=(0, 125))
    right.xaxis.set_major_formatter(EngFormatter(unit="Hz"))
    for axes in figure.axes:
        axes.legend(loc="lower right", framealpha=1)
        axes.grid(alpha=0.3)
    return figure


def _play(path: Path) -> None:
    for player in filter(shutil.which, ("pw-play", "paplay", "aplay")):
        if (
            subprocess.run([player, path.resolve()], capture_output=True, check=False).returncode
            == 0
        ):
            return
    print("no player could reach a sound card; open the audio file in any player")


def run(given: Namespace) -> None:
    from gnuradio.filter import hilbert_fc  # slow to import

    taps, tune = design.fir(_RATE, _LOW_EDGE, _DB), arpeggio(_RATE)
    delay = len(taps) // 2
    signal = 0.5 * (1 + 0.8 * tune) * np.cos(2 * np.pi * _CARRIER / _RATE * np.arange(len(tune)))
    envelope = _through(np.pad(signal, (0, delay)), detector_ff("am", _RATE, _CARRIER, taps))[
        delay:
    ]
    sound = _through(envelope - envelope.mean(), dc_restorer_ff(dc_pole(_RATE)))
    sound[:delay] = sound[-delay:] = 0  # unsettled
    freqs = np.unique(np.round(np.geomspace(_LOW_EDGE, _RATE / 2 - _LOW_EDGE, 60), -1))
    ours, stock = _rejection(analytic_fir_fc(taps), freqs), _rejection(hilbert_fc(65), freqs)

    folder = Path(given.folder)
    folder.mkdir(parents=True, exist_ok=True)
    with Staging() as staging:
        for name, samples in (
            ("audio.wav", 0.9 * sound / np.abs(sound).max()),
            ("signal.wav", signal),
        ):
            wav = Writer(
                str(folder / name), Signal(_RATE, False, audio=True), staging.create, print
            )
            wav.write(samples)
            wav.finish()
        Picture(folder / "demo.png", staging).save(_figure(signal, envelope, freqs, ours, stock))

    print(
        f"Worst image rejection of {len(freqs)} tones from {_LOW_EDGE} to {_RATE // 2 - _LOW_EDGE} "
        f"Hz, at {_RATE} S/s:"
    )
    print(f"  gr-hilbert analytic_fir_fc ({len(taps)} taps)  {ours.min():5.1f} dB")
    print(f"  stock hilbert_fc (65 taps)             {stock.min():5.1f} dB")
    print(
        f"Wrote {folder / 'signal.wav'} (a tune on an AM carrier), "
        f"{folder / 'audio.wav'} (demodulated) and {folder / 'demo.png'}."
    )
    if sys.stdout.isatty() and not given.no_play:
        _play(folder / "audio.wav")
