# SPDX-License-Identifier: GPL-3.0-or-later
"""Between radio frequencies, which people know, and offsets from a recording's 0 Hz."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from .. import units
from . import console
from .reading import Recording

Edges = tuple[float, float]  # of a channel, from the frequency that names it


class Request(NamedTuple):
    """One channel of a `--center` or an `--rf`."""

    freq: float
    is_rf: bool
    in_range: bool = False


def _span(recording: Recording, zero: float) -> Edges:
    """The radio frequencies that it holds while `zero` is at its 0 Hz."""
    return zero - recording.rate / 2 * recording.is_complex, zero + recording.rate / 2


def _holds(recording: Recording, zero: float, rf: float, edges: Edges = (0, 0)) -> bool:
    low, high = _span(recording, zero)
    return low <= rf + edges[0] and rf + edges[1] <= high


def _unknown_centre(recording: Recording, asked: str) -> ValueError:
    why = f" ({recording.doubt})" if recording.doubt else ""
    advice = "" if recording.is_complex else ", which is 0 if the antenna's signal was sampled"
    return ValueError(
        f"{asked}, and the radio frequency at 0 Hz of {recording.name} is unknown{why}; "
        f"give --input-freq{advice}"
    )


def _outside(recording: Recording, zero: float, asked: str, rf: float) -> ValueError:
    low, high = _span(recording, zero)
    if low < rf < high:
        advice = "the channel passes its edge; give less --bandwidth"
    elif not recording.is_complex and rf > high:
        advice = f"if it is band-pass sampled, give --center {rf - zero:.12g}"
    else:
        advice = "give a frequency in that range, or --input-freq if the range is wrong"
    return ValueError(
        f"{asked}, and {recording.name} holds {units.radio(low)} to {units.radio(high)}; {advice}"
    )


def _follow_retuning(recording: Recording, asked: str, rf: float, edges: Edges) -> None:
    """Keeps the channel in place through the captures, or names a time range that holds it."""
    captures = recording.metadata.captures

    def stretch(index: int) -> tuple[bool, float | None]:
        zero = captures[index].freq or 0
        # A real signal cannot be shifted, so each of its tunings stands alone.
        return _holds(recording, zero, rf, edges), None if recording.is_complex else zero

    stretches = [(key[0], next(run)) for key, run in groupby(range(len(captures)), stretch)]
    starts = [captures[index].start for _, index in stretches] + [recording.length or 0]
    if len(stretches) == 1 and stretches[0][0]:
        recording.undo_retuning()
        return
    for i, (holds, _) in enumerate(stretches):
        if holds:
            raise ValueError(
                f"{asked}, and {recording.name} is retuned on the way; for the first part that "
                f"holds it, give --start {recording.start + starts[i] / recording.rate:.15g} "
                f"--duration {(starts[i + 1] - starts[i]) / recording.rate:.15g}"
            )


def _from_radio(recording: Recording, asked: str, rf: float, edges: Edges) -> float:
    zero = recording.input_freq
    if zero is None:
        if recording.is_complex or not _holds(recording, 0, rf):
            raise _unknown_centre(recording, asked)
        zero = 0
    if len({capture.freq for capture in recording.metadata.captures}) > 1:
        _follow_retuning(recording, asked, rf, edges)
    band_pass_sampled = not recording.is_complex and zero == 0 and rf > 0
    if not (band_pass_sampled or _holds(recording, zero, rf, edges)):
        raise _outside(recording, zero, asked, rf)
    return rf - zero


def _is_radio(recording: Recording, center: float) -> bool:
    if abs(center) <= recording.rate / 2:
        return False
    # On a real input it names a higher Nyquist zone, unless it lies in the recording's own band.
    return recording.is_complex or any(
        capture.freq and _holds(recording, capture.freq, center)
        for capture in recording.metadata.captures
    )


def to_offset(
    recording: Recording,
    freq: float,
    *,
    is_rf: bool = False,
    edges: Edges = (0, 0),
    quiet: bool = False,
) -> float:
    """Where a `--center`, or an `--rf`, lies from the recording's 0 Hz.

    Call it for each channel, before any reading: if the recording was retuned, a radio frequency
    makes it shift its later captures to match the first.
    """
    asked = f"--{'rf' if is_rf else 'center'} is {units.radio(freq)}"
    zero, hint = recording.input_freq, ""
    if is_rf or _is_radio(recording, freq):
        if zero is None and not is_rf:
            asked += f", more than half of the rate of {recording.rate:.10g} S/s"
        offset = _from_radio(recording, asked, freq, edges)
    else:
        offset = freq
        if zero and _holds(recording, zero, freq):
            hint = f"; for {units.radio(freq)} itself, give --rf"
    if zero and not quiet:
        console.note(
            f"tuned to {units.radio(zero + offset)} ({offset:.10g} Hz in the recording){hint}"
        )
    return offset


def to_offsets(recording: Recording, requests: Sequence[Request], edges: Edges) -> list[float]:
    return [
        to_offset(recording, freq, is_rf=is_rf, edges=edges, quiet=in_range)
        for freq, is_rf, in_range in requests
    ]
