# SPDX-License-Identifier: GPL-3.0-or-later
"""Any rate out, many channels in one pass, and advice that works."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from support.command import attempt, call, load, run, save, succeed
from support.signals import cosine, db, error_db, lines, phasor

RATE = 48000


def middle(y):
    return y[len(y) // 3 : -len(y) // 3]


@pytest.mark.parametrize(
    ("real", "center", "width", "out_rate", "more"),
    [
        (True, 10_000, 20, 44_100, ()),
        (True, 10_000, 20, 44_100, ("--transition-width", 10)),
        (True, 10_000, 10_800, 11_025, ()),
        (True, 12_000, 23_000, 23_500, ()),
        (True, 2100, 4000, 11_025, ()),
        (True, 10_000, 4000, 96_000, ()),
        (True, 10_000, 4000, 1_000_001, ()),
        (False, 23_000, 8000, 11_025, ()),
        (False, -3000, 45_000, 47_000, ()),
        (False, 0, 40_000, 64_000, ()),
        (False, 5000, 30, 77.7, ()),
    ],
)
def test_downconvert_reaches_any_rate(real, center, width, out_rate, more, tmp_path):
    length = RATE * (6 if width < 100 else 1) + 1
    z = 0.5 * phasor((center - 0.48 * width) / RATE, length)
    source = save(tmp_path / "in.wav", z.real if real else z, RATE)
    channel = ("--center", center, "--bandwidth", width, "--out-rate", out_rate, *more)
    said = run(
        "downconvert", source, tmp_path / "o.cf32", *channel, "--plan", *["--iq"] * (not real)
    )
    y = load(tmp_path / "o.cf32")
    assert len(y) == np.ceil(length * out_rate / RATE)
    ratio = middle(y / phasor(-0.48 * width / out_rate, len(y))) * 2
    assert abs(ratio.mean() - 1) < 0.012  # 0.05 dB for each of two blocks
    assert db(np.abs(ratio - ratio.mean()).max()) < -74  # an image and a copy
    assert "delay: " in said


def band(path, freqs):
    """On each frequency, AM with a tone of its own."""
    z = sum(
        (1 + 0.5 * cosine((300 + 50 * i) / RATE, RATE)) * phasor(freq / RATE, RATE)
        for i, freq in enumerate(freqs)
    )
    return save(path, z / 20, RATE)


@pytest.mark.parametrize("how", [("--out-rate", 8000), ("--measure",)])
def test_demod_writes_each_channel_to_its_own_file(how, tmp_path):
    source = band(tmp_path / "in.wav", [-12_000, 23_800, 5000.5])
    dials = ("--rf", "6.988M", "--center", 23_800, "--center", "7005000.5", "--input-freq", "7M")
    run("demod", "am", source, tmp_path / "{freq}.f32", "--iq", *dials, "--bandwidth", "2k", *how)
    rate = how[-1] if len(how) > 1 else RATE
    for i, name in enumerate(["6988000", "23800", "7005000.5"]):
        y = load(tmp_path / f"{name}.f32")
        expected = middle(cosine((300 + 50 * i) / rate, rate))
        assert len(y) == rate
        assert np.corrcoef(middle(y), expected)[0, 1] > 0.9999


def test_each_channel_gets_its_own_width_and_picture(tmp_path):
    source = band(tmp_path / "in.wav", [-12_000, 9000])
    dials = ("--center", "-12k", "--center", "9k", "--plot", tmp_path / "{freq}.svg")
    said = run("demod", "am", source, tmp_path / "{freq}.wav", "--iq", *dials)
    assert len(set(re.findall(r"bandwidth: (\S+)", said))) == 2
    for name, tone in (("-12000", 300), ("9000", 350)):
        assert abs(lines(middle(load(tmp_path / f"{name}.wav")), tone / RATE)[0]) > 0.7
        assert f"channel at {name} Hz" in (tmp_path / f"{name}.svg").read_text()


@pytest.mark.parametrize(
    ("count", "how"),
    [(2, ("--decimation", 12)), (3, ("--out-rate", 4410)), (9, ("--out-rate", 4000))],
)
def test_downconvert_labels_each_channel(count, how, tmp_path):
    freqs = [-20_000 + 5000 * i for i in range(count)]
    dials = [word for freq in freqs for word in ("--rf", 7_000_000 + freq)]
    source, out = band(tmp_path / "in.wav", freqs), tmp_path / "{freq}.sigmf-meta"
    run("downconvert", source, out, "--iq", "--input-freq", "7M", *dials, "--bandwidth", "2k", *how)
    for i, freq in enumerate(freqs):
        meta = json.loads((tmp_path / f"{7_000_000 + freq}.sigmf-meta").read_text())
        y = np.fromfile(tmp_path / f"{7_000_000 + freq}.sigmf-data", "c8")
        assert meta["captures"][0]["core:frequency"] == 7_000_000 + freq
        assert len(y) == meta["global"]["core:sample_rate"]
        expected = (1 + 0.5 * cosine((300 + 50 * i) / len(y), len(y))) / 20
        assert error_db(middle(y), middle(expected)) < -44


@pytest.mark.parametrize(
    ("sideband", "name", "carrier", "out_rate"),
    [
        ("usb", "o.cf32", -100_000, 2_400_000),
        ("lsb", "o.f32", 455_000, 1_000_001),
        ("usb", "o.cf32", 0, 11_025),
    ],
)
def test_ssb_reaches_a_transmitters_rate(sideband, name, carrier, out_rate, tmp_path):
    source = save(tmp_path / "in.wav", 0.5 * cosine(2900 / RATE, 12_001), RATE)
    run("ssb", sideband, source, tmp_path / name, "--carrier", carrier, "--out-rate", out_rate)
    y = load(tmp_path / name)
    assert len(y) == np.ceil(12_001 * out_rate / RATE)
    expected = phasor((carrier + (2900 if sideband == "usb" else -2900)) / out_rate, len(y))
    expected, y = middle(expected if np.iscomplexobj(y) else expected.real), middle(y)
    gain = np.vdot(expected, y) / np.vdot(expected, expected)
    assert gain == pytest.approx(0.5, abs=0.008)
    assert error_db(y, gain * expected) < -75


def test_a_carrier_beyond_the_out_rate_is_refused_in_one_line(tmp_path):
    source = save(tmp_path / "in.wav", cosine(0.02, 1000), RATE)
    result = attempt(
        "ssb", "usb", source, tmp_path / "o.wav", "--carrier", "7M", "--out-rate", "96k"
    )
    (line,) = (result.stdout + result.stderr).decode().splitlines()
    assert line.startswith("gr_hilbert: --carrier is 7000000 Hz")


def test_a_shift_of_iq_wraps_round_and_says_so(tmp_path):
    source, out = save(tmp_path / "in.wav", phasor(0.1, 1000), RATE), tmp_path / "out.cf32"
    result = succeed("shift", source, out, "--iq", "--freq", 0.75 * RATE)
    assert f"wraps round to {-RATE // 4} Hz" in result.stderr.decode()
    assert not result.stdout
    assert error_db(load(out), phasor(-0.15, 1000)) < -90


AM = "demod am {real} {out}.wav"
CUT = "downconvert {real} {out}.cf32"
NUMBER = r"(-?[\d.]+(?:e[-+]?\d+)?)"


@pytest.mark.parametrize(
    ("command", "advice", "change"),
    [
        (f"{AM} --center 1k --bandwidth 5k", "^--center is .* give # to # Hz", "--center"),
        (f"{AM} --center 9k --bandwidth 30k", "^--bandwidth is .* at most # Hz", "--bandwidth"),
        (f"{AM} --center 9k --bandwidth 1e-4", "^--bandwidth is .* at least #", "--bandwidth"),
        ("demod usb {real} {out}.wav --center 23k", "^--center is .* give # to #", "--center"),
        ("demod cw {real} {out}.wav --center 9k --out-rate 1k", "^--pitch.* most #", "--pitch"),
        (
            "demod fm {real} {out}.wav --center 9k --bandwidth 5k --deemphasis 75",
            "^--deemphasis is .* give # to # seconds, such as #",
            "--deemphasis",
        ),
        (f"{AM} --center 9k --bandwidth 5k --attenuation 5", "^--att.* # to #", "--attenuation"),
        (
            f"{CUT} --center 9k --bandwidth 8k --decimation 9",
            "or --decimation # or",
            "--decimation",
        ),
        (
            f"{CUT} --center 2000.01 --bandwidth 4k --out-rate 11025",
            "--center from # to #",
            "--center",
        ),
        (
            "ssb usb {real} {out}.cf32 --out-rate 96k --carrier 14.2M",
            "^--carrier is .* give # to #",
            "--carrier",
        ),
    ],
)
def test_the_advice_of_a_refusal_works(command, advice, change, tmp_path):
    source = save(tmp_path / "in.wav", cosine(0.2, 500), RATE)
    words = command.format(real=source, out=tmp_path / "out").split()
    status, said = call(*words)
    found = re.search(advice.replace("#", NUMBER), said.removeprefix("gr_hilbert: "))
    assert status == 1
    assert found, said
    assert not re.search(r"[a-z]_[a-z]", said.removeprefix("gr_hilbert: "))
    place = words.index(change) if change in words else len(words)
    for value in found.groups():
        status, said = call(*words[:place], change, value, *words[place + 2 :])
        # The widest channel has only one place.
        assert status == 0 or (change == "--bandwidth" and "12000 to 12000" in said), said


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{AM} --center 5k --center 9k", "put {freq} in it, as in .*out_{freq}.wav"),
        ("demod am {real} - --center 5k --center 9k", "2 channels need a file each"),
        ("demod am {real} {out}{{freq}}.wav --rf 5k --rf 9k --plot {out}.png", "--plot is"),
        ("downconvert {real} {out}{{freq}}.cf32 --rf 5k --center 5000 --bandwidth 1k", "twice"),
        ("demod am {real} {out}{{freq}}.wav --rf 5k --rf 100 --bandwidth 1k", "--center is 100 Hz"),
        (f"{AM} --pitch 600", "--pitch is for cw"),
        (f"{AM} --deemphasis 75us", "--deemphasis is for fm"),
        (f"{AM} --measure --squelch 0", "--measure writes none"),
        ("ssb usb {real} {out}.cf32 --out-rate 6k", "more than twice --high-edge"),
    ],
)
def test_a_mistake_names_its_cause_and_leaves_nothing(command, cause, tmp_path):
    source = save(tmp_path / "in.wav", cosine(0.2, 500), RATE)
    status, said = call(*command.format(real=source, out=tmp_path / "out").split())
    assert (status, len(said.splitlines()), list(tmp_path.iterdir())) == (1, 1, [source])
    assert re.search(cause, said), said


# The command, with a stock block that throws for want of a tag in place of its own.
THROWING = """
from gnuradio import blocks
from gnuradio.hilbert import cli
cli.endpoints._PATIENCE = 5
cli.stages.mix = lambda pipeline, _: pipeline.add(blocks.tagged_stream_mux(8, "missing"))
cli.run()
"""


def test_a_block_that_throws_does_not_hang_the_run(tmp_path):
    source = save(tmp_path / "in.wav", phasor(0.2, 500_000), RATE)
    words = [sys.executable, "-c", THROWING, "shift", source, tmp_path / "out.cf32", "--iq"]
    result = subprocess.run(words, capture_output=True, text=True, check=False, timeout=30)
    assert result.returncode == 1
    assert "a block failed" in result.stderr
    assert list(tmp_path.iterdir()) == [source]
