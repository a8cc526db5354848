# SPDX-License-Identifier: GPL-3.0-or-later
"""What `demod` is to do. Its options are read here, and no further on."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ..hilbert_python import MODES
from . import console, frequencies, options, tuning
from .balance import Balance
from .outputs import Outputs, check_names
from .reading import Recording
from .spectrum import Spectrum, survey
from .tuning import SSB_LOW_EDGE, Tuning

SIDEBANDS = ("usb", "lsb")
VOICE_FM = ("nfm", "wfm")  # with their own width, filters and loudness
PITCH = 700.0

# The options that are a Receiver's settings, with the modes that they are for, if not all.
_SETTINGS: dict[str, tuple[str, tuple[str, ...]]] = {
    "pitch": ("pitch", ("cw",)),
    "deemphasis": ("deemphasis", ("fm", *VOICE_FM)),
    "sideband": ("sideband", ("sam",)),
    "low_cut": ("low_cut", ()),
    "high_cut": ("high_cut", ()),
    "squelch": ("squelch_db", ()),
    "squelch_snr": ("squelch_snr_db", ()),
    "hang": ("squelch_hang", ()),
}


@dataclass(frozen=True)
class Job:
    recording: Recording
    blank: bool
    balance: Balance | None
    spectrum: Callable[[], Spectrum]  # surveys the recording when it is first called
    mode: str
    freqs: list[float]  # that name the channels
    channels: list[Tuning]
    settings: dict[str, Any]  # a Receiver's arguments, where they are not its defaults
    attenuation_db: float
    invert: bool
    threads: int
    measure: bool
    out_rate: float
    agc: str  # the Receiver's
    peak_agc: str  # one more, which follows the sound's peaks
    outputs: Outputs
    plot: str | None

    @property
    def is_live(self) -> bool:
        return self.outputs.pattern == "-"


def _settings(given: Namespace) -> dict[str, Any]:
    settings = {}
    for option, (name, modes) in _SETTINGS.items():
        flag, value = f"--{option.replace('_', '-')}", getattr(given, option)
        if value and modes and given.mode not in modes:
            raise ValueError(
                f"{flag} is for {', '.join(modes)}, and the mode is {given.mode}; leave it out"
            )
        if value is not None and given.measure and option != "pitch":
            raise ValueError(f"{flag} shapes sound, and --measure writes none; leave one out")
        if value is not None:
            settings[name] = value
    return settings


def _check_combination(given: Namespace) -> None:
    if given.measure and given.agc not in (None, "off"):
        raise ValueError("--agc shapes sound, and --measure writes none; leave one out")
    if given.squelch is None and given.squelch_snr is None:
        for flag, is_given in ("--hang", given.hang), ("--split squelch", given.split == "squelch"):
            if is_given:
                raise ValueError(f"{flag} needs a squelch; give --squelch-snr 6, or --squelch DB")
    if given.mode in SIDEBANDS and given.bandwidth and given.high_cut:
        raise ValueError("--bandwidth and --high-cut both set a sideband's width; leave one out")
    if given.plot:
        check_names("--plot", given.plot, given.requests)


def _sideband_edges(given: Namespace) -> tuple[float, float]:
    """In Hz from the carrier."""
    low = SSB_LOW_EDGE if given.low_cut is None else given.low_cut
    own = low + given.bandwidth if given.bandwidth else SSB_LOW_EDGE + MODES[given.mode]
    if not 0 <= low < (high := given.high_cut or own):
        raise ValueError(
            f"--low-cut is {low:.10g} Hz; give 0 or more, and less than --high-cut ({high:.10g} Hz)"
        )
    return low, high


def _width(given: Namespace, recording: Recording, is_split: bool) -> float | None:
    """None leaves it to each channel's signal. A band's channels may well be empty at first."""
    is_band = is_split or any(request.in_range for request in given.requests)
    if given.bandwidth or not (is_band or given.mode in ("cw", *VOICE_FM)):
        return given.bandwidth
    own, whole = MODES[given.mode], recording.rate / (1 if recording.is_complex else 2)
    if own > whole:
        console.note(f"{given.mode} is {own:g} Hz wide, and the input holds only {whole:.10g} Hz")
    return min(own, whole)


def _channels(
    given: Namespace, recording: Recording, spectrum: Callable[[], Spectrum], is_split: bool
) -> list[Tuning]:
    mode, middle = given.mode, 0.0
    if mode in SIDEBANDS:
        mode = SIDEBANDS[(mode == "lsb") != given.invert]  # as it lies in the recording
        low, high = _sideband_edges(given)
        width = given.bandwidth or high - low
        middle = (low + width / 2) * (1 if mode == "usb" else -1)
    else:
        width = _width(given, recording, is_split)
    edges = Tuning(0, width or 0, middle).edges
    offsets = frequencies.to_offsets(recording, given.requests, edges)
    found = (tuning.choose(mode, at, width, recording, spectrum) for at in offsets or (None,))
    return [replace(channel, offset=middle) for channel in found]


def _agc(given: Namespace, is_split: bool) -> tuple[str, str]:
    """The Receiver's, and that by peaks. A whole file needs neither, for it is given one gain."""
    is_streamed = is_split or given.output == "-"
    speed = given.agc or ("slow" if is_streamed and given.mode not in VOICE_FM else "off")
    # A Receiver levels AM by its carrier, and FM and PM not at all.
    by_peaks = given.mode in ("fm", "pm", *VOICE_FM) or (
        given.mode in ("am", "sam") and not given.agc and not is_split
    )
    return ("off", speed) if by_peaks else (speed, "off")


def describe(given: Namespace) -> Job:
    """Checks the options, opens the recording, and finds in it what they leave open."""
    settings = _settings(given)
    _check_combination(given)
    outputs = Outputs.checked(given, is_complex=False)
    if outputs.is_split and (given.measure or given.plot):
        raise ValueError("--measure and --plot are for whole files, with no --split or named pipe")
    recording = options.open_input(given)
    balance = Balance(recording) if given.balance else None
    spectrum = cache(lambda: survey(recording, balance))
    channels = _channels(given, recording, spectrum, outputs.is_split)
    found = round((recording.input_freq or 0) + channels[0].carrier)
    agc, peak_agc = _agc(given, outputs.is_split)
    return Job(
        recording=recording,
        blank=given.blank,
        balance=balance,
        spectrum=spectrum,
        mode=given.mode,
        freqs=[request.freq for request in given.requests] or [found],
        channels=channels,
        settings=settings,
        attenuation_db=given.attenuation,
        invert=given.invert,
        threads=given.threads,
        measure=given.measure,
        out_rate=given.out_rate or float(round(min(max(recording.rate, 8000), 48000))),
        agc=agc,
        peak_agc=peak_agc,
        outputs=outputs,
        plot=given.plot,
    )
