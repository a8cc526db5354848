# SPDX-License-Identifier: GPL-3.0-or-later
import math
from argparse import Namespace
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from ...recordings.writers import Signal
from .. import audio, channels, frequencies, options, pictures, stages, tuning
from ..balance import Balance
from ..pipeline import Pipeline
from ..reading import Recording
from ..reception import SIDEBANDS, Reception, check_width
from ..spectrum import Spectrum, survey
from ..tuning import CW_WIDTH, SSB_LOW_EDGE, SSB_WIDTH, Tuning
from ..writing import Staging, Writer, check_output, open_writer

_PITCH = 700.0
_PM_SETTLING = 0.06  # seconds in which a receiver learns how far off tune it is
_UNITS = {
    "am": "envelope",
    "pm": "radians",
    "fm": "Hz",
    "sam": "amplitude",
    "usb": "amplitude",
    "lsb": "amplitude",
    "cw": "amplitude",
}


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "demod",
        run,
        "demodulate a signal into audio, or measure its modulation",
        "am radio.wav audio.wav",
        "usb band.cf32 voice.wav --rate 192k --center -14.2k",
        "cw 40m.wav morse_{freq}.wav --rf 7.012M --rf 7.0255M --bandwidth 200 --agc",
        "fm 2m.cu8 voice.wav --rate 2.4M --center 250k --bandwidth 12.5k --squelch -40",
        "fm beacon.wav deviation.f32 --center 9960 --bandwidth 1.4k --measure",
    )
    parser.add_argument("mode", type=str.lower, choices=_UNITS, help="sam is synchronous AM")
    options.add_files(parser)
    options.add_frequencies(parser, "the carrier (default: found in the spectrum)")
    parser.add_argument(
        "--bandwidth",
        type=options.positive,
        metavar="B",
        help="the channel's whole width (default: found too; for usb and lsb 2700, "
        "from 300 Hz off the carrier; for cw 500)",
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
        "--pitch", type=options.positive, metavar="F", help="of the tone, for cw (default 700)"
    )
    sound.add_argument(
        "--deemphasis",
        type=options.seconds,
        metavar="S",
        help="for fm: 75us or 50us for broadcasts (default none)",
    )


def _check_options(given: Namespace) -> None:
    for name, mode in (("pitch", "cw"), ("deemphasis", "fm")):
        if getattr(given, name) and given.mode != mode:
            raise ValueError(f"--{name} is for {mode}, and the mode is {given.mode}; leave it out")
    for name in ("agc", "squelch", "deemphasis"):
        if given.measure and getattr(given, name) not in (None, "off"):
            raise ValueError(f"--{name} shapes sound, and --measure writes none; leave one out")
    check_output(given.output, is_complex=False)
    channels.check_names("OUT", given.output, given.requests)
    if given.plot:
        channels.check_names("--plot", given.plot, given.requests)


def _choose(
    given: Namespace, recording: Recording, spectrum: Callable[[], Spectrum]
) -> list[tuple[float, Tuning]]:
    """Each channel, with the frequency that names its files."""
    mode, width = given.mode, given.bandwidth
    if mode in SIDEBANDS:
        mode = SIDEBANDS[(mode == "lsb") != given.invert]  # as it lies in the recording
        reach = SSB_LOW_EDGE + (width or SSB_WIDTH)
        edges = (SSB_LOW_EDGE, reach) if mode == "usb" else (-reach, -SSB_LOW_EDGE)
    else:
        half = (width or (CW_WIDTH if mode == "cw" else 0)) / 2
        edges = (-half, half)
    offsets = [
        frequencies.to_offset(recording, freq, is_rf=is_rf, edges=edges)
        for freq, is_rf in given.requests
    ]
    if not offsets:
        found = tuning.choose(mode, None, width, recording, spectrum)
        return [(round((recording.input_freq or 0) + found.carrier), found)]
    return [
        (request.freq, tuning.choose(mode, offset, width, recording, spectrum))
        for request, offset in zip(given.requests, offsets, strict=True)
    ]


def _build(given: Namespace, pipeline: Pipeline, chosen: list[Tuning]) -> list[Pipeline]:
    """A branch for each channel. Those of one bandwidth share their blocks."""
    reception = Reception(
        given.mode,
        given.attenuation,
        given.invert,
        given.pitch or _PITCH,
        given.squelch,
        given.deemphasis or 0,
    )
    rate = given.out_rate or float(round(min(max(pipeline.rate, 8000), 48000)))
    if given.out_rate:
        stages.check_out_rate(pipeline.rate, rate)
    branches = {}
    for width in dict.fromkeys(channel.bandwidth for channel in chosen):
        check_width(pipeline.rate, width)
        alike = [channel for channel in chosen if channel.bandwidth == width]
        branches[width] = iter(
            reception.measurement(pipeline, alike)
            if given.measure
            else reception.sound(pipeline, alike, rate, given.agc, live=given.output == "-")
        )
    return [next(branches[channel.bandwidth]) for channel in chosen]


def _hiss(given: Namespace, width: float, rate: float) -> audio.Hiss:
    # With no carrier to quiet it, a detector of angles hisses far beyond the channel's edge.
    low, high, corner = 0.0, width * (1.5 if given.mode in ("fm", "pm") else 0.5), math.inf
    if given.mode in SIDEBANDS:
        low, high = SSB_LOW_EDGE, SSB_LOW_EDGE + width
    elif given.mode == "cw":
        low, high = ((given.pitch or _PITCH) + side * width / 2 for side in (-1, 1))
    elif given.mode == "pm":
        corner = 1.0  # the phase of noise is a random walk
    elif given.deemphasis:
        corner = 1 / (2 * math.pi * given.deemphasis)
    return audio.Hiss(rate, low, min(high, 0.4 * rate), corner)


def _with_gain(
    given: Namespace, writer: Writer, name: str, chain: Pipeline, width: float
) -> Writer:
    if given.measure or (name == "-" and given.agc == "off"):
        return writer
    if name == "-" or given.agc in ("slow", "fast"):
        return audio.Scaled(writer, audio.AFTER_AGC)
    fade = int(chain.delay * chain.ratio) + 1
    fades = (max(fade, int(_PM_SETTLING * chain.rate)) if given.mode == "pm" else fade, fade)
    # A bare carrier leaves only leaks and rounding, which must not be made loud.
    share = min(10 ** (-given.attenuation / 20 - 1), 1e-5) * (given.mode not in (*SIDEBANDS, "cw"))
    scale = chain.peak_meter() if given.mode in ("am", "sam") else lambda: 1.0
    hiss = _hiss(given, width, chain.rate)
    return audio.Normalised(writer, Path(name), fades, lambda: share * scale(), hiss)


def run(given: Namespace) -> None:
    _check_options(given)
    recording = options.open_input(given)
    balance = Balance(recording) if given.balance else None
    spectrum = cache(lambda: survey(recording, balance))
    chosen = _choose(given, recording, spectrum)
    with Staging(recording.sources) as staging:
        plots = [
            pictures.Picture(channels.name_for(given.plot, freq), staging)
            for freq, _ in (chosen if given.plot else ())
        ]
        if plots:
            spectrum()  # now, while a pipe still has its first samples
        recording.keep_integers()
        pipeline = Pipeline(recording)
        if balance:
            balance.add_to(pipeline)
        chains = _build(given, pipeline, [channel for _, channel in chosen])
        outputs, traces = [], []
        for (freq, channel), chain in zip(chosen, chains, strict=True):
            name = channels.name_for(given.output, freq)
            signal = Signal(chain.rate, False, audio=not given.measure, band=channel.edges)
            writer = open_writer(name, signal, recording, staging)
            if plots:
                traces.append(writer := pictures.Trace(writer))
            outputs.append((name, chain, _with_gain(given, writer, name, chain, channel.bandwidth)))
        pipeline.run(outputs)
        units = _UNITS[given.mode] if given.measure else "audio"
        for plot, (_, channel), trace in zip(plots, chosen, traces, strict=False):
            plot.save(pictures.demodulation(spectrum(), channel, trace, chains[0].rate, units))
