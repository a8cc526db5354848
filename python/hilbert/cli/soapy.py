# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening a radio through gr-soapy, which throws if it is asked for what the radio lacks."""

import re
from typing import Any

from ..demo.devices import silenced

_USUAL_RATE = 2.4e6


def _arguments(device: str) -> str:
    """SoapySDR's keys and its drivers' names are in lower case. A bare word is a driver."""
    device = f"driver={device}" if re.fullmatch(r"\w+", device) else device
    return re.sub(r"(?i)driver=\w+|\w+=", lambda match: match[0].lower(), device)


def _set_rate(radio: Any, asked: float | None) -> None:
    ranges = [(each.minimum(), each.maximum()) for each in radio.get_sample_rate_range(0)]
    wanted = asked or _USUAL_RATE
    offered = (min(max(wanted, low), high) for low, high in ranges)
    nearest = min(offered, key=lambda rate: abs(rate - wanted), default=wanted)
    if asked and abs(nearest - asked) >= 1:
        raise ValueError(f"--rate is {asked:.10g} S/s; the radio's nearest is {nearest:.10g} S/s")
    radio.set_sample_rate(0, nearest)


def _set_gain(radio: Any, gain: float | str | None) -> None:
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, gain == "auto")
    elif gain == "auto":
        raise ValueError("--gain is auto, and the radio has no automatic gain; give a number of dB")
    gains = radio.get_gain_range(0)
    low, high = gains.minimum(), gains.maximum()
    if gain is None:
        radio.set_gain(0, round(low + 0.6 * (high - low)))
    elif not isinstance(gain, str):
        if not low <= gain <= high:
            raise ValueError(f"--gain is {gain:g} dB; the radio has {low:g} to {high:g} dB")
        radio.set_gain(0, gain)


def _set_antenna(radio: Any, name: str) -> None:
    names = {each.lower(): each for each in radio.list_antennas(0)}
    if name.lower() not in names:
        raise ValueError(f"--antenna is {name!r}; the radio has {', '.join(names.values())}")
    radio.set_antenna(0, names[name.lower()])


def open_radio(
    device: str, rate: float | None, gain: float | str | None, antenna: str | None
) -> Any:
    from gnuradio import soapy  # slow to import

    try:
        with silenced():
            radio = soapy.source(_arguments(device), "fc32", 1, "", "", [""], [""])
            _set_rate(radio, rate)
            _set_gain(radio, gain)
            if antenna is not None:
                _set_antenna(radio, antenna)
    except RuntimeError as error:
        raise ValueError(
            f"no radio could be opened with --device {device} ({error}); is it plugged in and "
            "free, and its SoapySDR module installed?"
        ) from error
    return radio
