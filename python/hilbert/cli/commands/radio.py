# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuning panel in a window, on the built-in band, a recording or a Soapy radio."""

import math
import os
import signal
from argparse import SUPPRESS, Namespace
from importlib.util import find_spec
from typing import Any, NamedTuple

from gnuradio import gr

from ... import demo, recording_source_c, recording_source_f, tuning_panel_cf, tuning_panel_ff
from ...demo.devices import NO_SOUND_CARD, sound_card
from ...panel.modes import MODES
from .. import console, options, soapy

_AUDIO_RATE = 48000
_BROADCAST_BAND = (87.5e6, 108e6)
_READ_AHEAD_SECONDS, _READ_AHEAD_BYTES = 5, 1 << 26
_PIECE_SECONDS = 0.02
_READING = ("format", "channel", "iq", "input_freq", "start", "duration")
_FLAGS = {"freq": "--rf", "volume_db": "--volume", "squelch_snr_db": "--squelch-snr"}
# Qt's own options, which it takes with one dash or two.
_QT_SWITCHES = "reverse widgetcount nograb dograb sync".split()
_QT_OPTIONS = (
    "style stylesheet platform platformtheme platformpluginpath plugin display geometry title name "
    "icon visual session qwindowgeometry qwindowtitle qwindowicon qmljsdebugger"
).split()


class Source(NamedTuple):
    title: str
    blocks: list[Any]  # in a row
    rate: float
    freq: float  # the dial, unless one is given
    arguments: dict[str, Any]  # for the panel
    is_complex: bool = True


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "radio",
        run,
        "listen in a window: to built-in stations, a recording or a radio",
        "",
        "SDRSharp_20240101_120000Z_7100000Hz_IQ.wav",
        "--device driver=rtlsdr --rf 98.5M --mode wfm",
    )
    options.add_input(parser, optional=True)
    parser.add_argument("--rf", type=_frequency, metavar="F", help="the first dial")
    parser.add_argument(
        "--mode", type=str.lower, choices=MODES, help="default am, or wfm from 87.5 to 108 MHz"
    )
    parser.add_argument(
        "--squelch-snr",
        type=options.decibels,
        metavar="DB",
        help="be silent unless the signal is this far above the noise",
    )
    parser.add_argument(
        "--volume", type=options.decibels, default=-6, metavar="DB", help="-60 to 0 (default -6)"
    )
    parser.add_argument(
        "--deemphasis",
        type=options.seconds,
        default=75e-6,
        metavar="S",
        help="of wfm: 50us in Europe (default 75us)",
    )
    radio = parser.add_argument_group("a radio, in place of IN; --rate is its rate (default 2.4M)")
    radio.add_argument("--device", metavar="ARGS", help="for SoapySDR, such as driver=rtlsdr")
    radio.add_argument(
        "--gain", type=_gain, metavar="DB", help="or auto (default: 0.6 of the radio's range)"
    )
    radio.add_argument("--antenna", metavar="NAME", help="which of the radio's inputs")
    for name in _QT_SWITCHES + _QT_OPTIONS:
        action = "store_true" if name in _QT_SWITCHES else "store"
        parser.add_argument(f"-{name}", f"--{name}", action=action, help=SUPPRESS)


def _frequency(text: str) -> float:
    return options.number(text.replace("m", "M"))  # no dial is in millihertz


def _gain(text: str) -> float | str:
    return "auto" if text.lower() == "auto" else options.decibels(text)


def _refuse(given: Namespace, names: tuple[str, ...], owner: str) -> None:
    for name in names:
        value = getattr(given, name)
        if value is not None and value is not False and not (name == "start" and value == 0):
            raise ValueError(f"--{name.replace('_', '-')} is for {owner}")


def _built_in() -> Source:
    stations = {dial: mode for dial, (mode, _) in demo.STATIONS.items()}
    arguments = {"input_freq": demo.CENTER_FREQ, "stations": stations}
    return Source("Built-in stations", [demo.band()], demo.SAMP_RATE, demo.CENTER_FREQ, arguments)


def _recording(given: Namespace) -> Source:
    from gnuradio import blocks  # slow to import

    opened = options.open_input(given)
    size, zero = opened.dtype.itemsize, opened.input_freq or 0
    make = recording_source_c if opened.is_complex else recording_source_f
    source = make(opened, repeat=opened.rewind())
    # The source is Python, and must wait whenever the window holds the GIL. So it reads ahead.
    ahead = min(_READ_AHEAD_SECONDS * opened.rate, _READ_AHEAD_BYTES / size)
    source.set_min_output_buffer(0, round(ahead))
    source.set_min_noutput_items(round(ahead / 32))  # and seldom
    # A little fast, so that a sound card sets the pace and never runs dry.
    pace = blocks.throttle(size, 1.001 * opened.rate, ignore_tags=True)
    # A whole buffer of a slow recording lasts a third of a second, and the window would jerk.
    pace.set_max_noutput_items(math.ceil(_PIECE_SECONDS * opened.rate))
    chain = [source, pace]
    freq = zero if opened.is_complex else zero + opened.rate / 4
    return Source(opened.name, chain, opened.rate, freq, {"input_freq": zero}, opened.is_complex)


def _source(given: Namespace) -> Source:
    if given.input is not None and given.device is not None:
        raise ValueError(f"give {given.input} or --device, and not both")
    if given.input is None:
        _refuse(given, _READING, "a recording; give its name")
    if given.device is not None:
        radio = soapy.open_radio(given.device, given.rate, given.gain, given.antenna)
        return Source(given.device, [radio], radio.get_sample_rate(0), 100e6, {"radio": radio})
    _refuse(given, ("gain", "antenna"), "a radio; give --device")
    if given.input is not None:
        return _recording(given)
    _refuse(given, ("rate",), "a recording or a radio")
    return _built_in()


def _panel(source: Source, given: Namespace) -> Any:
    freq = source.freq if given.rf is None else given.rf
    is_broadcast = _BROADCAST_BAND[0] <= freq <= _BROADCAST_BAND[1] and source.rate >= 200e3
    usual = source.arguments.get("stations", {}).get(freq, "wfm" if is_broadcast else "am")
    try:
        return (tuning_panel_cf if source.is_complex else tuning_panel_ff)(
            source.rate,
            freq,
            given.mode or usual,
            _AUDIO_RATE,
            squelch_snr_db=given.squelch_snr,
            volume_db=given.volume,
            deemphasis=given.deemphasis,
            **source.arguments,
        )
    except ValueError as error:
        name, space, rest = str(error).partition(" ")
        rest = rest.replace("an input_freq", "an --input-freq")
        raise ValueError(_FLAGS.get(name, name) + space + rest) from error


def _application(given: Namespace) -> Any:
    from PyQt5 import QtCore, QtWidgets

    def on_message(kind: QtCore.QtMsgType, *_: object) -> None:
        if kind == QtCore.QtMsgType.QtFatalMsg:  # Qt would abort, after a page about its plugins
            console.error("radio opens a window, and there is no display here")
            os._exit(1)

    words = ["gr_hilbert", *(f"-{name}" for name in _QT_SWITCHES if getattr(given, name))]
    for name in _QT_OPTIONS:
        words += [f"-{name}", value] if (value := getattr(given, name)) else []
    QtCore.qInstallMessageHandler(on_message)
    application = QtWidgets.QApplication(words)
    QtCore.qInstallMessageHandler(None)
    return application


def _need_qt() -> None:
    """GNU Radio can be installed without its widgets, which bring these."""
    if missing := [name for name in ("PyQt5", "pyqtgraph") if find_spec(name) is None]:
        raise ValueError(
            f"radio needs {' and '.join(missing)} for its window; install GNU Radio's Qt widgets"
        )


def run(given: Namespace) -> None:
    _need_qt()
    from gnuradio import blocks  # slow to import
    from PyQt5 import QtCore

    source = _source(given)
    panel = _panel(source, given)
    application = _application(given)
    if (speaker := sound_card(_AUDIO_RATE)) is None:
        console.note(NO_SOUND_CARD)
        speaker = blocks.null_sink(gr.sizeof_float)
    console.release_notes()
    top = gr.top_block()
    top.connect(*source.blocks, panel, speaker)
    window = panel.widget()
    window.setWindowTitle(f"{source.title} - gr-hilbert")
    if not (given.geometry or given.qwindowgeometry):
        window.resize(window.sizeHint())
    window.show()

    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):  # it would raise in a slot, and PyQt would abort
            signal.signal(number, lambda *_: QtCore.QTimer.singleShot(0, application.quit))
    timer = QtCore.QTimer()  # Python handles a signal only while it runs
    timer.timeout.connect(console.release_notes)
    timer.start(200)
    top.start()
    application.exec_()
    top.stop()
    top.wait()
