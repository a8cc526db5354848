# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tuning panel costs at a radio's pace. With no display, Qt draws into memory."""

import os
import statistics
import time
from argparse import Namespace

import numpy as np
from gnuradio import blocks, gr, hilbert

from .checks import WrongOutput
from .table import Table

_RATE, _OFFSET, _TONE, _SECONDS = 2_400_000, 600_000, 1000, 5


def _air(mode: str) -> np.ndarray:
    """A tenth of a second of noise, and a station that sends a tone."""
    t = np.arange(_RATE // 10) / _RATE
    phase = 2 * np.pi * _TONE * t
    station = np.exp(1j * (phase if mode == "usb" else 50 * np.sin(phase)))
    noise = np.random.default_rng(0).standard_normal(2 * len(t)).view(complex)
    return 0.1 * station * np.exp(2j * np.pi * _OFFSET * t) + 0.001 * noise


def _share(mode: str, is_shown: bool) -> float:
    """The whole process's processor time, as a percentage of the time that passed."""
    from PyQt5 import QtCore

    top, sound = gr.top_block(), blocks.vector_sink_f()
    panel = hilbert.tuning_panel_cf(_RATE, _OFFSET, mode)
    pace = blocks.throttle(gr.sizeof_gr_complex, _RATE)
    top.connect(blocks.vector_source_c(_air(mode), True), pace, panel, sound)
    panel.widget().resize(1200, 660)
    panel.widget().setVisible(is_shown)
    top.start()
    for seconds in (1, _SECONDS):  # the first is for starting up
        used, start, loop = time.process_time(), time.monotonic(), QtCore.QEventLoop()
        QtCore.QTimer.singleShot(1000 * seconds, loop.quit)
        loop.exec_()
    share = 100 * (time.process_time() - used) / (time.monotonic() - start)
    top.stop()
    top.wait()
    panel.widget().hide()
    if np.abs(np.fft.rfft(sound.data()[-48000:])).argmax() != _TONE:
        raise WrongOutput(f"the panel does not play the {mode} station's tone")
    if is_shown and panel.widget().plots.waterfall._rows.any(axis=1).sum() < 10 * _SECONDS:
        raise WrongOutput("the waterfall got fewer than 10 rows a second")
    return share


def window_cpu(options: Namespace) -> None:
    from PyQt5 import QtWidgets

    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    application = QtWidgets.QApplication(
        ["bench", *([] if has_display else ["-platform", "offscreen"])]
    )
    title = f"Percent of one core at 2.4 MS/s, drawing on {application.platformName()}"
    table = Table(title, "source, Throttle and Tuning Panel", "hidden", "1200 by 660")
    for mode in (mode for mode in ("usb", "wfm") if options.only in mode):
        runs = [[_share(mode, shown) for shown in (False, True)] for _ in range(options.runs)]
        table.row(mode, *map(statistics.median, zip(*runs, strict=True)))
