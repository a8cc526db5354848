# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of the files: a pattern with the fields {freq}, {channel} and {time:...}."""

import os
import string
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path

from .. import writers
from .files import MOST_NAME_BYTES

_FIELDS = ("freq", "channel", "time")
USUAL_TIME = "%Y%m%dT%H%M%SZ"  # with no colon, which Windows does not allow
_ANY_TIME = datetime(2000, 9, 27, tzinfo=timezone.utc)  # its month and day have the longest names


class Pattern:
    """Refuses a `text` that would not give each of the `freqs` a file of its own."""

    def __init__(
        self, text: str | os.PathLike[str], freqs: Sequence[float], is_complex: bool
    ) -> None:
        if not isinstance(text, str | os.PathLike) or not os.fspath(text):
            raise ValueError(f"pattern is {text!r}; give a name such as {{freq}}.wav")
        self.text = os.fspath(text)
        self.suffix = Path(self.text).suffix.lower()
        self._folder = os.getcwd()  # the program may leave it while files are open
        try:
            self._pieces = list(string.Formatter().parse(self.text))
        except ValueError:
            raise self._refusal("a brace has no partner; write {{ or }} for a plain one") from None
        self.fields = {field for _, field, _, _ in self._pieces if field is not None}
        self._check_fields()
        writers.check_name(self.text, is_complex, f"pattern is {self.text!r}")
        self._check_names(freqs)

    def name(self, channel: int, freq: float, time: datetime) -> str:
        """The full name of a file whose first sample is at that time."""
        values, name = {"freq": round(freq), "channel": channel, "time": time}, ""
        for words, field, spec, _ in self._pieces:
            name += words
            if field:
                name += format(values[field], spec or (USUAL_TIME if field == "time" else ""))
        return os.path.join(self._folder, os.path.expanduser(name))

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(f"pattern is {self.text!r}; {reason}")

    def _check_fields(self) -> None:
        if "\0" in self.text:
            raise self._refusal("a name cannot hold a null character")
        for _, field, spec, conversion in self._pieces:
            if field is None:
                continue
            if field not in _FIELDS or conversion or "{" in (spec or ""):
                raise self._refusal("its fields can be {freq}, {channel} and {time:%H%M%S}")
            if field == "time" and spec and "%" not in spec:
                raise self._refusal("give {time} a format of strftime, as in {time:%H%M%S}")

    def _check_names(self, freqs: Sequence[float]) -> None:
        channels: dict[str, int] = {}
        for channel, freq in enumerate(freqs):
            try:
                name = os.path.normcase(os.path.normpath(self.name(channel, freq, _ANY_TIME)))
            except (ValueError, OverflowError) as error:
                raise self._refusal(f"the format of a field is wrong: {error}") from None
            if len(os.fsencode(os.path.basename(name))) > MOST_NAME_BYTES:
                raise self._refusal(f"keep a file's name to {MOST_NAME_BYTES} bytes")
            if (other := channels.setdefault(name, channel)) != channel:
                field = "{channel}" if "freq" in self.fields else "{freq} or {channel}"
                raise self._refusal(
                    f"channels {other} and {channel} would get one name, so put {field} in it"
                )
