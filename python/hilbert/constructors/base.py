# SPDX-License-Identifier: GPL-3.0-or-later
"""The link from a constructor to the compiled class behind it."""


class Constructor:
    """Comes first among a class's bases, and is followed by a compiled block or kernel."""

    _types: str  # from the compiled class: the letters for its input's and its output's type

    def _make(self, *arguments: object) -> None:
        super().__init__(*arguments)
