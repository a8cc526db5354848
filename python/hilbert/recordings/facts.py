# SPDX-License-Identifier: GPL-3.0-or-later
"""What a header, a side file or a name says of a recording, and whose word counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import units

MOST_HERTZ = 1e12

_ROUNDING = 1000  # Hz; most names give the centre in whole kHz


@dataclass(frozen=True)
class Facts:
    witness: str  # as in "from its name"
    rate: float | None = None
    freq: float | None = None
    iq: bool | None = None  # whether two channels are I and Q
    format: str | None = None
    time: str | None = None
    place: dict[str, Any] | None = None
    doubts: dict[str, str] = field(default_factory=dict)  # why "rate" or "freq" is left open


class Witnesses:
    """Answers from the first of several `Facts` that has one, and remembers which it was."""

    def __init__(self, name: str, facts: Sequence[Facts], note: Callable[[str], None]) -> None:
        self._name, self._facts, self._note = name, facts, note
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

    def credit(self, facts: Facts | None, words: str) -> None:
        if facts:
            self._inferred.setdefault(facts.witness, []).append(words)

    def rate(self, given: float | None, in_header: float | None) -> float:
        stated = in_header or self.value("rate")
        if given and stated and given != stated:
            self._note(f"{self._name} states {stated:.10g} S/s; taking `rate` {given:.10g} instead")
        if not (given or stated):
            why = f": {self.doubt('rate')}" if self.doubt("rate") else ""
            raise ValueError(f"{self._name}{why or ' does not state its sample rate'}; give `rate`")
        for other in () if given else self._facts:
            if other.rate and abs(other.rate - stated) >= 1:
                self._note(
                    f"{self._name} states {stated:.10g} S/s, and {other.witness} "
                    f"{other.rate:.10g}; taking the first (`rate` sets another)"
                )
        if not (given or in_header):
            self.credit(self._first("rate"), f"{stated:.10g} S/s")
        return float(given or stated)

    def freq(self, given: float | None) -> float | None:
        if given is not None:
            return given
        first = self._first("freq")
        if first is None or first.freq is None:
            if why := self.doubt("freq"):
                self._note(f"{self._name}: {why}; `input_freq` gives its centre")
            return None
        freq = first.freq
        for other in self._facts:
            if other.freq is None or abs(other.freq - freq) < _ROUNDING:
                continue
            if other.freq > 2**32 and abs(other.freq % 2**32 - freq) < _ROUNDING:
                freq += other.freq // 2**32 * 2**32  # a header's 32 bits end at 4.29 GHz
            else:
                self._note(
                    f"{self._name}: {first.witness} gives a centre of {units.radio(freq)}, and "
                    f"{other.witness} {units.radio(other.freq)}; taking the first "
                    "(`input_freq` sets another)"
                )
        self.credit(first, f"centre {units.radio(freq)}")
        return freq

    def iq(self, channels: int) -> bool:
        """Whether real channels, about which the user said nothing, are I and Q."""
        first = self._first("iq")
        if first is None or not first.iq:
            return False
        if channels != 2:
            self._note(
                f"{self._name}: {first.witness} suggests I/Q, but it has {channels} "
                f"channel{'s' * (channels > 1)}; reading it as real (`input_freq` gives its 0 Hz)"
            )
            return False
        for other in self._facts:
            if other.iq is False:
                self._note(
                    f"{self._name}: {first.witness} says I/Q, and {other.witness} audio; "
                    "reading I/Q (`channel` 0 reads audio)"
                )
        self.credit(first, "I/Q")
        return True

    def announce(self) -> None:
        if self._inferred:
            parts = (
                f"{', '.join(said)}, from {witness}" for witness, said in self._inferred.items()
            )
            self._note(f"{self._name}: {'; '.join(parts)}")
