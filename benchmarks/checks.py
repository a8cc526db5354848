# SPDX-License-Identifier: GPL-3.0-or-later
"""A fast wrong answer is worth nothing, ours or a peer's."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Check = Callable[[str, Array], None]


class WrongOutput(Exception):
    pass


def is_tone(freq: float, clean_db: float, gain_db: float = 0.1) -> Check:
    """The second half is one unit tone of `freq` cycles a sample, and all else `clean_db` down."""

    def check(name: str, output: Array) -> None:
        y = output[len(output) // 2 :]
        tone = np.exp(2j * np.pi * freq * np.arange(len(y)))
        basis = np.stack([tone] if np.iscomplexobj(y) else [tone.real, tone.imag], axis=1)
        fit = np.linalg.lstsq(basis, y, rcond=None)[0]
        gain = 20 * np.log10(np.linalg.norm(fit) + 1e-30)
        rest = 20 * np.log10(np.linalg.norm(y - basis @ fit) / np.linalg.norm(y))
        if not (abs(gain) <= gain_db and rest <= -clean_db):
            raise WrongOutput(f"{name}: gain {gain:.2f} dB, all else at {rest:.1f} dB")

    return check
