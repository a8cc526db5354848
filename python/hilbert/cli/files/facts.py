# SPDX-License-Identifier: GPL-3.0-or-later
"""What a header, a side file or a name says of a recording, and whose word counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import console, units

MOST_HERTZ = 1e12

_ROUNDING = 1000  # Hz; most names give the centre in whole kHz


@dataclass(frozen=True)
class Facts:
    source: str  # as in "from its name"
    rate: float | None = None
    freq: float | None = None
    iq: bool | None = None  # whether two channels are I and Q
    raw_format: str | None = None
    time: str | None = None
    place: dict[str, Any] | None = None
    doubts: dict[str, str] = field(default_factory=dict)  # why "rate" or "freq" is left open


class Witnesses:
    """Answers from the first of several `Facts` that has one, and remembers which it was."""

    def __init__(self, name: str, facts: Sequence[Facts]) -> None:
        self._name, self._facts = name, facts
        self._inferred: dict[str, list[str]] = {}

    def _first(self, key: str) -> Facts | None:
        return next(
            (f for f in self._facts if getattr(f, key) is not None or key in f.doubts), None
        )

    def value(self, key: str) -> Any:
        return getattr(self._first(key), key, None)

    def doubt(self, key: str) -> str | None:
        facts = self._first(key)
        return facts.doubts.get(key) if facts else None

    def credit(self, key: str, words: str) -> None:
        if facts := self._first(key):
            self._inferred.setdefault(facts.source, []).append(words)

    def rate(self, given: float | None, in_header: float | None) -> float:
        stated = in_header or self.value("rate")
        if given and stated and given != stated:
            console.note(
                f"{self._name} states {stated:.10g} S/s; taking --rate {given:.10g} instead"
            )
        if not (given or stated):
            why = self.doubt("rate")
            raise ValueError(
                f"{self._name}: {why}; give --rate"
                if why
                else f"{self._name} does not state its sample rate; give --rate"
            )
        for other in () if given else self._facts:
            if other.rate and abs(other.rate - stated) >= 1:
                console.note(
                    f"{self._name} states {stated:.10g} S/s, and {other.source} "
                    f"{other.rate:.10g}; taking the first (--rate sets another)"
                )
        if not (given or in_header):
            self.credit("rate", f"{stated:.10g} S/s")
        return float(given or stated)

    def freq(self, given: float | None) -> float | None:
        if given is not None:
            return given
        first = self._first("freq")
        if first is None or first.freq is None:
            if why := self.doubt("freq"):
                console.note(f"{self._name}: {why}; --input-freq gives its centre")
            return None
        freq = first.freq
        for other in self._facts:
            if other.freq is None or abs(other.freq - freq) < _ROUNDING:
                continue
            if other.freq > 2**32 and abs(other.freq % 2**32 - freq) < _ROUNDING:
                freq += other.freq // 2**32 * 2**32  # a header's 32 bits end at 4.29 GHz
            else:
                console.note(
                    f"{self._name}: {first.source} gives a centre of {units.radio(freq)}, and "
                    f"{other.source} {units.radio(other.freq)}; taking the first "
                    "(--input-freq sets another)"
                )
        self.credit("freq", f"centre {units.radio(freq)}")
        return freq

    def iq(self, channels: int) -> bool:
        """Whether real channels, about which the user said nothing, are I and Q."""
        first = self._first("iq")
        if first is None or not first.iq:
            return False
        if channels != 2:
            console.note(
                f"{self._name}: {first.source} suggests I/Q, but it has {channels} "
                f"channel{'s' * (channels > 1)}; reading it as real (--input-freq gives its 0 Hz)"
            )
            return False
        for other in self._facts:
            if other.iq is False:
                console.note(
                    f"{self._name}: {first.source} says I/Q, and {other.source} audio; "
                    "reading I/Q (--channel 0 reads audio)"
                )
        self.credit("iq", "I/Q")
        return True

    def announce(self) -> None:
        if self._inferred:
            parts = (f"{', '.join(said)}, from {source}" for source, said in self._inferred.items())
            console.note(f"{self._name}: {'; '.join(parts)}")
