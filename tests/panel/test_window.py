# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_hilbert radio` on a stand-in RTL-SDR, with the mouse and keyboard of a virtual display."""

import numpy as np
import pytest
from support.devices import Devices
from support.flow import wait_until
from support.screen import RIGHT, WHEEL_DOWN, WHEEL_UP, User, display
from support.signals import cosine, db, lines, phasor, rms

RATE, LOOP = 1_024_000, 102_400
HOME = 145_000_000
MIDDLE = HOME - RATE // 4
AM, WEAK_AM, NFM, EMPTY = HOME, HOME + 10_000, HOME - 100_000, HOME - 500_000
WHOLE_BAND = f"plots.look_at(0, {RATE})"


def air():
    """Each station sends 1 kHz. The radio has a spike at 0 Hz."""
    tone = cosine(1000 / RATE, LOOP)
    waves = {AM: 0.05 * (1 + 0.8 * tone), WEAK_AM: 0.005 * (1 + 0.8 * tone), MIDDLE: 0.1}
    waves[NFM] = 0.02 * np.exp(3j * tone)
    noise = 3e-4 * np.random.default_rng(0).standard_normal(2 * LOOP).view(complex)
    return noise + sum(wave * phasor((f - MIDDLE) / RATE, LOOP) for f, wave in waves.items())


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("radio")
    devices = Devices(folder, air(), middle=MIDDLE)
    words = ["--device", "Driver=RTLSDR", "--rate", RATE, "--rf", "145mhz", "--mode", "AM"]
    with display() as screen, User(screen, folder, devices, "gr_hilbert", "radio", *words) as user:
        yield user


@pytest.fixture
def user(started):
    """Listening to the AM station, with the whole band in view."""
    if started.ask("rx.input_freq()") != MIDDLE:
        started.ask(f"panel.set_freq({HOME - 5e6}), panel.set_freq({HOME})")
    started.ask(f"panel.set_mode('am'), panel.set_freq({HOME}), {WHOLE_BAND}")
    started.ask("panel.set_volume_db(-6), panel.set_muted(False), panel.set_squelch_snr_db(None)")
    started.wait_for("plots._spectrum.frames >= 4")
    yield started
    assert started.said() == ""


def zoom_in(user, width=40_000):
    user.ask(f"plots.look_at({HOME - width / 2}, {width})")


def sound(user, seconds=0.2):
    """What the sound card gets, from when all that is under way has passed."""
    first = user.ask("rx.nitems_written(0)") + 9600
    end = first + round(48000 * seconds)
    wait_until(lambda: len(user.devices.heard()) >= end)
    return user.devices.heard()[first:end]


def slide_to_end(user, slider, end):
    """Takes the handle, and pulls it well beyond the end."""
    bar = f"window.{slider}.bar"
    share = f"({bar}.value() - {bar}.minimum()) / ({bar}.maximum() - {bar}.minimum())"
    handle = user.ask(f"place({bar}, 7 + {share} * ({bar}.width() - 14), {bar}.height() / 2)")
    user.drag(handle, (1360 if end > 0 else 0, handle[1]))


def colours(user, freq):
    """How bright the waterfall is on the screen at a frequency, from the top down."""
    x = user.ask(f"round(plots.x_of({freq}) - plots.waterfall.x())")
    rows = f"[[i.pixelColor({x} + d, y).value() for d in (-1, 0, 1)] for y in range(i.height())]"
    return np.max(user.ask(f"(lambda i: {rows})(plots.waterfall.grab().toImage())"), axis=1)


def test_it_starts_on_the_station_with_the_radio_tuned_beside_it(user):
    assert user.devices.logged("rate") == [RATE]
    assert user.devices.logged("freq")[0] == MIDDLE
    assert user.ask("plots.view") == [MIDDLE - RATE / 2, MIDDLE + RATE / 2]
    assert user.ask("window.readout.text()") == "145.000 000 MHz"
    heard = sound(user)
    assert abs(lines(heard, 1000 / 48000)[0]) == pytest.approx(rms(heard) * 2**0.5, rel=0.01)
    assert user.ask("window.meter.level_db") == round(db(0.05 * (1 + 0.8**2 / 2) ** 0.5))


@pytest.mark.parametrize("down", [0.2, 0.7], ids=["spectrum", "waterfall"])
def test_one_click_tunes_to_the_nearer_of_two_carriers(user, down):
    for station, miss in ((WEAK_AM, -3000), (AM, 3000)):
        user.click(user.at(station + miss, down))
        assert user.ask("rx.freq()") == station


def test_a_mode_button_and_a_click_bring_in_an_fm_station(user):
    user.choose("nfm")
    user.click(user.at(NFM + 4000))
    assert user.ask("rx.freq(), rx.mode()") == [NFM, "nfm"]
    assert user.ask("[name for name, each in window.modes.items() if each.isChecked()]") == ["nfm"]
    assert abs(lines(sound(user), 1000 / 48000)[0]) > 0.1


@pytest.mark.parametrize("freq", [EMPTY, MIDDLE + 3000], ids=["noise", "spike"])
def test_a_click_on_no_station_tunes_to_the_grid_there(user, freq):
    user.click(user.at(freq))
    assert user.ask("rx.freq()") in (freq - 1000, freq, freq + 1000)  # a pixel is 900 Hz


def test_a_right_click_does_not_look_for_the_station(user):
    zoom_in(user)
    user.click(user.at(AM + 3000), RIGHT)
    assert user.ask("rx.freq()") == AM + 3000


@pytest.mark.parametrize("side", [-1, 1])
def test_a_click_or_a_drag_at_the_edge_stays_in_the_band(user, side):
    last = MIDDLE + side * (RATE / 2 - 4500)
    user.drag(user.at(HOME), (683 + side * 680, user.at(HOME)[1]))
    assert user.ask("rx.freq(), rx.input_freq()") == [last, MIDDLE]
    user.click(user.at(HOME))
    user.click(user.at(MIDDLE + side * (RATE / 2 - 1500)))
    assert user.ask("rx.freq(), rx.input_freq()") == [last, MIDDLE]


@pytest.mark.parametrize(("mode", "step"), [("am", 1000), ("usb", 100), ("nfm", 2500)])
def test_the_wheel_and_the_keys_step_on_the_modes_grid(user, mode, step):
    user.ask(f"panel.set_freq({HOME + 7})")
    user.choose(mode)
    user.click(user.at(EMPTY), WHEEL_UP, times=3)
    assert user.ask("rx.freq()") == HOME + 3 * step
    user.click(user.at(EMPTY, 0.8), WHEEL_DOWN)
    user.press("Left", "Down", "Left", "Right", "Page_Up")
    assert user.ask("rx.freq()") == HOME + 10 * step


def test_the_wheel_over_a_digit_steps_that_digit(user):
    text = "window.readout.fontMetrics().horizontalAdvance('0') * len('0 000 MHz')"
    user.click(user.ask(f"place(window.readout, window.readout.width() - {text}, 20)"), WHEEL_UP, 2)
    assert user.ask("window.readout.text()") == "145.002 000 MHz"


@pytest.mark.parametrize("text", ["144.9M", "144.9 mhz", "144900K", "144.9", "144900", "144900000"])
def test_a_frequency_can_be_typed(user, text):
    user.enter(text)
    assert user.ask("rx.freq(), window.readout.text()") == [NFM, "144.900 000 MHz"]


def test_typing_needs_no_click_and_escape_abandons_it(user):
    user.press("9", "9", "Escape", "Up")
    assert user.ask("rx.freq()") == HOME + 1000
    user.press(*"144", "period", "9", "Return")
    assert user.ask("rx.freq()") == NFM


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("banana", "'banana' is not a frequency"),
        ("1e999", "is not a frequency"),
        ("-3M", "beyond the radio, which tunes from 24 MHz to 1764 MHz"),
        ("5G", "5000 MHz is beyond the radio"),
    ],
)
def test_nonsense_is_refused_with_the_reason(user, text, reason):
    user.enter(text)
    assert reason in user.ask("window.status.text()")
    assert user.ask("rx.freq(), window.readout.text()") == [HOME, "145.000 000 MHz"]


def test_the_edges_drag_together_in_am_and_stop_at_their_limits(user):
    zoom_in(user)
    for start, end, width in ((4500, 3000, 6000), (-3000, -19_000, 20_000), (10_000, -5000, 100)):
        user.drag(user.at(HOME + start), user.at(HOME + end))
        assert user.ask("rx.bandwidth(), rx.freq()") == pytest.approx([width, HOME], abs=100)
    user.choose("am")
    assert user.ask("rx.bandwidth()") == 9000


@pytest.mark.parametrize(("mode", "side"), [("usb", 1), ("lsb", -1)])
def test_each_edge_of_a_sideband_drags_alone_and_the_shade_follows(user, mode, side):
    zoom_in(user, 10_000)
    user.choose(mode)
    user.drag(user.at(HOME + side * 300), user.at(HOME + side * 600))
    user.drag(user.at(HOME + side * 3000), user.at(HOME + side * 2000))
    assert user.ask("rx.low_cut(), rx.high_cut()") == [600, 2000]
    assert (
        user.ask("plots._passband.getRegion()") == [HOME + side * 600, HOME + side * 2000][::side]
    )


def test_zooming_keeps_the_frequency_under_the_pointer_and_a_drag_pans(user):
    place = user.at(NFM, 0.7)
    user.click(place, WHEEL_UP, times=4, holding="ctrl")
    low, high = user.ask("plots.view")
    assert high - low == pytest.approx(RATE / 1.5**4)
    assert user.at(NFM, 0.7) == pytest.approx(place, abs=6)  # one pixel has become five
    place = user.at(NFM, 0.7)
    user.drag(place, (place[0] - 200, place[1]))
    assert user.at(NFM, 0.7)[0] == pytest.approx(place[0] - 200, abs=1)
    assert user.ask("rx.freq()") == HOME
    slide_to_end(user, "zoom", 1)
    low, high = user.ask("plots.view")
    assert low < HOME < high < low + 3000
    user.press(*["minus"] * 20)
    assert user.ask("plots.view") == [MIDDLE - RATE / 2, MIDDLE + RATE / 2]


def test_the_waterfall_keeps_its_history_when_the_dial_moves_and_the_radio_retunes(user):
    user.wait_for("plots._spectrum.frames >= 20")
    user.click(user.at(EMPTY))
    assert (colours(user, AM)[:20] > 200).all()
    rows = (colours(user, AM) > 200).sum()

    user.click(user.at(MIDDLE + RATE / 2 - 1500))
    user.press("Right")
    dial = MIDDLE + RATE / 2 - 4000
    middle = dial - RATE / 4
    assert user.ask("rx.freq(), rx.input_freq()") == [dial, middle]
    assert user.devices.logged("freq")[-1] == middle
    assert user.ask("plots.view") == [middle - RATE / 2, middle + RATE / 2]
    assert (colours(user, AM) > 200).sum() >= rows
    assert (colours(user, AM + middle - MIDDLE) < 200).all()  # where it was on the screen
    user.wait_for("plots._spectrum.frames >= 4")
    user.click(user.at(AM + 2000))
    assert user.ask("rx.freq()") == AM
    assert abs(lines(sound(user), 1000 / 48000)[0]) > 0.1


@pytest.mark.parametrize("freq", [24e6, 98.5e6, 1764e6])
def test_a_typed_frequency_retunes_the_radio_and_stays_off_its_spike(user, freq):
    user.enter(f"{freq / 1e6:g}M")
    assert user.ask("rx.freq()") == freq
    assert abs(user.devices.logged("freq")[-1] - freq) == RATE / 4


def test_a_wider_mode_at_the_edge_retunes_the_radio(user):
    user.click(user.at(MIDDLE - RATE / 2 + 1500))
    user.choose("wfm")
    assert user.ask("rx.freq() - rx.input_freq()") == pytest.approx(-RATE / 4)


def test_a_message_retunes_the_radio_too(user):
    user.ask("rx._post((pmt := __import__('pmt')).intern('cmd'), pmt.to_pmt({'freq': 98.5e6}))")
    user.wait_for("window.readout.text() == '98.500 000 MHz'")
    user.wait_for("abs(rx.input_freq() - 98.5e6) < 1e6")
    assert "Until then it is silent" in user.said()
    user.forget_what_was_said()


def test_the_gain_reaches_the_radio(user):
    for end, gain in ((1, 49), (-1, 0)):
        slide_to_end(user, "gain", end)
        assert user.ask("window.gain.bar.value()") == user.devices.logged("gain")[-1] == gain
    for automatic in (1, 0):
        user.click(user.on("window.automatic_gain"))
        assert user.ask("window.gain.isEnabled()") != automatic
        assert user.devices.logged("automatic")[-1] == automatic


def test_the_squelch_silences_noise_and_lets_a_station_through(user):
    user.ask(f"panel.set_freq({EMPTY})")
    user.click(user.on("window.squelch.bar", 0.9), times=3)
    assert user.ask("rx.squelch_snr_db()") == 9
    wait_until(lambda: np.abs(sound(user, 0.05)).max() < 1e-4)
    user.click(user.at(AM))
    wait_until(lambda: rms(sound(user, 0.05)) > 0.05)
    slide_to_end(user, "squelch", -1)
    assert user.ask("rx.squelch_snr_db()") is None


def test_noise_is_not_loud_at_full_volume_in_any_kind_of_detector(user):
    first = len(user.devices.heard())
    user.click(user.at(EMPTY))
    slide_to_end(user, "volume", 1)
    assert user.ask("panel.volume_db()") == 0
    for mode in ("fm", "pm", "wfm", "cw", "am"):
        user.choose(mode)
        assert 0 < rms(sound(user, 0.1)) < 0.3, mode  # a station's tone has 0.35
    assert 0.45 < np.abs(user.devices.heard()[first:]).max() <= 0.5


def test_volume_and_mute_act_without_a_click(user):
    wait_until(lambda: abs(db(rms(sound(user, 0.05)) / rms(sound(user, 0.05)))) < 0.1)
    level, first = rms(sound(user)), len(user.devices.heard())
    user.click(user.on("window.mute"))
    assert np.abs(sound(user, 0.05)).max() < 1e-6
    user.press("m")
    slide_to_end(user, "volume", -1)
    assert db(rms(sound(user)) / level) == pytest.approx(-54, abs=1)
    heard = user.devices.heard()[first:]
    # A steady 1 kHz cancels in this sum. Of a step in its gain, up to the whole step would be left.
    rest = heard[2:] - 2 * np.cos(2 * np.pi / 48) * heard[1:-1] + heard[:-2]
    assert np.abs(rest).max() < 0.01 * level


def test_the_sound_goes_on_while_python_is_frozen(user):
    sound(user)
    first = len(user.devices.heard())
    assert user.freeze_until_heard(first + 72_000)
    heard = user.devices.heard()[first : first + 72_000]
    assert abs(lines(heard, 1000 / 48000)[0]) == pytest.approx(rms(heard) * 2**0.5, rel=0.01)
