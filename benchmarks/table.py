# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows printed as they are measured, as a Markdown table."""


class Table:
    def __init__(self, title: str, first: str, *others: str) -> None:
        self._widths = [40, *(max(len(heading), 7) for heading in others)]
        print(f"\n{title}\n")
        self.row(first, *others)
        self.row("-" * self._widths[0], *("-" * (width - 1) + ":" for width in self._widths[1:]))

    def row(self, first: str, *others: str | float) -> None:
        texts = (cell if isinstance(cell, str) else f"{cell:.0f}" for cell in others)
        cells = (text.rjust(width) for text, width in zip(texts, self._widths[1:], strict=True))
        print(f"| {first.ljust(self._widths[0])} | {' | '.join(cells)} |", flush=True)
