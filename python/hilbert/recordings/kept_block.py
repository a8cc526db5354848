# SPDX-License-Identifier: GPL-3.0-or-later
"""A Python block that needs no name to stay alive.

A flowgraph does not own its Python blocks, and crashes if one is collected. Nor does it say when
it has done with one. So each connected block is kept here, with whether it has stopped, until
many newer ones have stopped too.
"""

from typing import Any

from gnuradio import gr

_kept: dict["KeptBlock", bool] = {}
_MOST_STOPPED = 16


class KeptBlock(gr.sync_block):
    def __init__(self, name: str, in_sig: list[Any] | None, out_sig: list[Any] | None) -> None:
        super().__init__(name, in_sig, out_sig)
        for block in [block for block, stopped in _kept.copy().items() if stopped][:-_MOST_STOPPED]:
            _kept.pop(block, None)

    def to_basic_block(self) -> Any:
        _kept.setdefault(self, False)
        return super().to_basic_block()

    def start(self) -> bool:
        _kept[self] = False
        return True

    def stop(self) -> bool:
        _kept[self] = True
        return True
