# SPDX-License-Identifier: GPL-3.0-or-later
import math
from argparse import Namespace
from pathlib import Path
from typing import Any

from ...hilbert_python import MODES
from ...recordings.writers import Signal
from .. import audio, options, pictures, reception, splitting
from ..job import PITCH, SIDEBANDS, Job, describe
from ..pipeline import Pipeline
from ..tuning import Tuning
from ..writing import Files, Staging, Writer

_PM_SETTLING = 0.06  # seconds in which a receiver learns how far off tune it is
_UNITS = {"am": "envelope", "pm": "radians", "fm": "Hz", "nfm": "Hz", "wfm": "Hz"}
_VOICE_FM_HISS = {"nfm": (300, 3000, 750e-6), "wfm": (30, 15000, 75e-6)}


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "demod",
        run,
        "demodulate a signal into audio, or measure its modulation",
        "am radio.wav audio.wav",
        "usb band.cf32 voice.wav --rate 192k --center -14.2k",
        "cw 40m.wav morse_{freq}.wav --rf 7.012M --rf 7.0255M --bandwidth 200 --agc",
        "nfm 2m.cu8 voice.wav --rate 2.4M --center 250k --squelch-snr 6",
        "am air.wav calls/{time}_{freq}.wav --rf 118M:119M:25k --squelch-snr 8 --split squelch",
        "fm beacon.wav deviation.f32 --center 9960 --bandwidth 1.4k --measure",
    )
    parser.add_argument(
        "mode",
        type=str.lower,
        choices=MODES,
        help="sam is synchronous AM; nfm is two-way radio and wfm broadcast; fm is for decoders",
    )
    options.add_files(parser)
    options.add_channels(parser, "the carrier (default: found in the spectrum)", is_complex=False)
    parser.add_argument(
        "--bandwidth",
        type=options.positive,
        metavar="B",
        help="the channel's whole width (default: found too; for usb and lsb 2700, "
        "from 300 Hz off the carrier; for cw 500, nfm 12.5k, wfm 180k)",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument(
        "--measure",
        action="store_true",
        help="write the detector's own units at the input's rate: envelope, "
        "radians (unwrapped) or Hz",
    )
    output.add_argument(
        "--out-rate",
        type=options.positive,
        metavar="R",
        help="of the audio (default: the input's, kept within 8k to 48k)",
    )
    parser.add_argument(
        "--invert", action="store_true", help="the input's spectrum is mirrored, as I and Q swapped"
    )
    options.add_balance(parser)
    parser.add_argument(
        "--blank", action="store_true", help="repair impulses, as from ignition or a power line"
    )
    parser.add_argument("--plot", metavar="P.png", help="draw the input's spectrum and the output")
    options.add_attenuation(parser)
    sound = parser.add_argument_group("sound")
    sound.add_argument(
        "--agc",
        type=str.lower,
        nargs="?",
        const="slow",
        choices=options.AGC_SPEEDS,
        help="follow the signal's strength; alone it means slow (default: one gain for a file, "
        "and a pipe follows the sound's peaks)",
    )
    sound.add_argument(
        "--squelch",
        type=options.decibels,
        metavar="DB",
        help="be silent while the channel is weaker than this, in dB of full scale",
    )
    sound.add_argument(
        "--squelch-snr",
        type=options.decibels,
        metavar="DB",
        help="be silent while the channel is less than this above its noise; 6 suits most uses",
    )
    sound.add_argument(
        "--hang",
        type=options.seconds,
        metavar="S",
        help="keep the squelch open for so long after a fade or a pause",
    )
    for flag, kind, edge in (
        ("--low-cut", options.number, "lower"),
        ("--high-cut", options.positive, "upper"),
    ):
        sound.add_argument(
            flag, type=kind, metavar="F", help=f"the audio's {edge} edge (default: the mode's own)"
        )
    sound.add_argument(
        "--sideband",
        type=str.lower,
        choices=("both", "upper", "lower", "auto"),
        help="for sam; auto takes the cleaner one (default both)",
    )
    sound.add_argument(
        "--pitch", type=options.positive, metavar="F", help="of the tone, for cw (default 700)"
    )
    sound.add_argument(
        "--deemphasis",
        type=options.seconds,
        metavar="S",
        help="for FM (default: fm none, nfm 750us, wfm 75us; Europe's broadcasts have 50us)",
    )


def _hiss(job: Job, channel: Tuning, rate: float) -> audio.Hiss:
    width, settings = channel.bandwidth, job.settings
    # With no carrier to quiet it, a detector of angles hisses far beyond the channel's edge.
    own = (0.0, width * (1.5 if job.mode in ("fm", "pm") else 0.5), 0.0)
    low, high, deemphasis = _VOICE_FM_HISS.get(job.mode, own)
    if job.mode in (*SIDEBANDS, "cw"):
        middle = abs(channel.offset) or settings.get("pitch", PITCH)
        low, high = middle - width / 2, middle + width / 2
    deemphasis = settings.get("deemphasis") or deemphasis
    corner = 1 / (2 * math.pi * deemphasis) if deemphasis else math.inf
    return audio.Hiss(
        rate,
        max(low, settings.get("low_cut", 0)),
        min(high, settings.get("high_cut", math.inf), 0.4 * rate),
        1.0 if job.mode == "pm" else corner,  # the phase of noise is a random walk
    )


def _with_gain(
    job: Job, writer: Writer, name: str, chain: Pipeline, channel: Tuning, staging: Staging
) -> Writer:
    if (job.agc, job.peak_agc) != ("off", "off"):
        return audio.Scaled(writer, audio.AFTER_AGC)
    if job.measure or job.is_live:
        return writer
    fade = int(chain.delay * chain.ratio) + 1
    fades = (max(fade, int(_PM_SETTLING * chain.rate)) if job.mode == "pm" else fade, fade)
    # A bare carrier leaves only leaks and rounding, which must not be made loud.
    share = min(10 ** (-job.attenuation_db / 20 - 1), 1e-5) * (job.mode not in (*SIDEBANDS, "cw"))
    scale = chain.peak_meter() if job.mode in ("am", "sam") else lambda: 1.0
    hiss = _hiss(job, channel, chain.rate)
    return audio.Normalised(writer, Path(name), staging, fades, lambda: share * scale(), hiss)


def _write_whole_files(job: Job, staging: Staging) -> None:
    recording, outputs = job.recording, job.outputs
    plots = [
        pictures.Picture(outputs.name(number, freq, recording, job.plot), staging)
        for number, freq in enumerate(job.freqs)
        if job.plot
    ]
    if plots:
        job.spectrum()  # now, while a pipe still has its first samples
    pipeline, chains = reception.build(job)
    ends, traces = [], {}
    for chain in chains:
        writers = {}
        for number in chain.channels:
            channel, name = job.channels[number], outputs.name(number, job.freqs[number], recording)
            signal = Signal(chain.rate, False, audio=not job.measure, band=channel.edges)
            writer = outputs.open(name, signal, recording, staging)
            if plots:
                writer = traces[number] = pictures.Trace(writer)
            writers[name] = _with_gain(job, writer, name, chain, channel, staging)
        ends.append((chain, Files(writers, signal)))
    pipeline.run(ends)
    units = _UNITS.get(job.mode, "amplitude") if job.measure else "audio"
    for number, plot in enumerate(plots):
        shown = (job.channels[number], traces[number], chains[0].rate, units)
        plot.save(pictures.demodulation(job.spectrum(), *shown))


def run(given: Namespace) -> None:
    job = describe(given)
    if job.outputs.is_split:
        splitting.record(*reception.build(job), job.outputs, job.freqs)
    else:
        with Staging(job.recording.sources) as staging:
            _write_whole_files(job, staging)
