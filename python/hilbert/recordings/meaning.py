# SPDX-License-Identifier: GPL-3.0-or-later
"""What the rows of a file mean, by the arguments, its contents and its name, in that order."""

from pathlib import Path
from typing import NamedTuple

from .arguments import Arguments
from .facts import Facts, Witnesses
from .formats import names, portapack
from .inputs import Inputs
from .metadata import Capture, Metadata
from .rows import Layout


class Meaning(NamedTuple):
    columns: slice  # of each row: one for a real signal, and two for I/Q
    metadata: Metadata
    doubt: str | None  # why the centre is unknown, if the file tried to state it


def _facts(given: Arguments, layout: Layout, inputs: Inputs) -> list[Facts]:
    """The most trusted first."""
    path, facts = Path(given.path), [layout.facts] if layout.facts else []
    if layout.metadata:  # SigMF leaves nothing to a name
        return facts
    named = names.read(path, layout.is_raw and layout.is_complex, given.rate)
    if not (layout.is_raw and path.suffix.lower() in portapack.SUFFIXES):
        return facts + named
    if side := portapack.side_file(path):
        text = inputs.open(side).read(portapack.MOST_BYTES)
        return [*facts, portapack.parse(side.name, text), *named]
    why = f"there is no {path.stem}.TXT beside it to state its sample rate"
    return [*facts, *named, Facts("its side file", doubts={"rate": why})]


def _columns(given: Arguments, layout: Layout, inputs: Inputs, iq: bool) -> slice:
    name, channel, channels = given.name, given.channel, layout.channels
    if iq and not layout.is_complex:
        if channels != 2:
            raise ValueError(
                f"`iq` needs two channels, and {name} has {channels}; "
                "for raw I/Q give `format` cs16 or the like"
            )
        return slice(0, 2)
    if channel is None and channels > 1:
        inputs.note(f"{name} has {channels} channels; reading channel 0 (see `channel` and `iq`)")
    if (channel or 0) not in range(channels):
        there = f"channels 0 to {channels - 1}" if channels > 1 else "channel 0"
        raise ValueError(f"`channel` is {channel!r}, and {name} has only {there}")
    first, width = int(channel or 0), 1 + layout.is_complex
    return slice(first * width, (first + 1) * width)


def interpret(given: Arguments, layout: Layout, inputs: Inputs) -> Meaning:
    path = Path(given.path)
    said = Witnesses(given.name, _facts(given, layout, inputs), inputs.note)
    if given.format and not layout.is_raw:
        inputs.note(f"{given.name} states its own format; `format` is not used")
    named = names.raw_format(path)
    if layout.is_raw and not given.format and named.format != path.suffix.lower()[1:]:
        said.credit(named, f"{named.format}")
    iq = given.iq or layout.is_complex or (given.channel is None and said.iq(layout.channels))
    rate = said.rate(given.rate, layout.rate)
    columns = _columns(given, layout, inputs, iq)
    # One channel of an I/Q pair has no radio frequency: both sides of the centre fold into it.
    freq = said.freq(given.input_freq) if iq or layout.metadata else given.input_freq
    metadata = layout.metadata or Metadata(
        (Capture(time=said.value("time")),), about={"core:geolocation": said.value("place")}
    )
    said.announce()
    metadata = metadata.paced(rate, overrule=given.rate is not None).tuned(freq)
    return Meaning(columns, metadata, said.doubt("freq"))
