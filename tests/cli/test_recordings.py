# SPDX-License-Identifier: GPL-3.0-or-later
"""Off-air recordings with known answers. They are not part of the project."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio import hilbert
from scipy import ndimage, signal
from support import ROOT
from support.command import load, save, succeed
from support.flow import run
from support.signals import db, lines

FOLDER = Path(os.environ.get("HILBERT_RECORDINGS", ROOT.parent / "shared" / "recordings"))
pytestmark = pytest.mark.skipif(
    not FOLDER.is_dir(), reason="no off-air recordings; HILBERT_RECORDINGS names their folder"
)


def crc_is_good(bits):
    crc = 0xFFFF
    for bit in bits:
        crc = crc >> 1 ^ (0x8408 if (crc ^ bit) & 1 else 0)
    return crc == 0xF0B8


def ax25_frames(phase, per_bit):
    burst = phase[round(0.7 * 1200 * per_bit) : round(1.468 * 1200 * per_bit)]
    # The two levels drift together, so the threshold lies midway between the running extremes.
    middle = (
        ndimage.maximum_filter1d(burst, 20 * per_bit)
        + ndimage.minimum_filter1d(burst, 20 * per_bit)
    ) / 2
    smooth = np.convolve(burst - middle, np.ones(per_bit // 2), "same")
    for first in range(0, per_bit, 2):
        symbols = smooth[first::per_bit] > 0
        nrzi = "".join(np.where(symbols[1:] == symbols[:-1], "1", "0"))
        for stuffed in re.split("01111110", nrzi):
            bits = [int(bit) for bit in stuffed.replace("111110", "11111")]
            if len(bits) > 136 and len(bits) % 8 == 0 and crc_is_good(bits):
                yield np.packbits(bits, bitorder="little").tobytes()


@pytest.mark.parametrize(
    "options", [("--center", "2400", "--bandwidth", "4k", "--measure"), ("--measure",), ()]
)
@pytest.mark.parametrize("rate", [48000, 19200])
def test_tanusha_3_gives_its_frame(options, rate, tmp_path):
    source = FOLDER / "tanusha3_pm.wav"
    if rate != 48000:
        source = save(
            tmp_path / "in.wav", signal.resample_poly(soundfile.read(source)[0], rate, 48000), rate
        )
    succeed("demod", "pm", source, tmp_path / "phase.f32", *options)
    frames = ax25_frames(load(tmp_path / "phase.f32").astype(float), rate // 1200)
    assert any(b"This is SWSU satellite TANUSHA-3" in frame for frame in frames)


@pytest.mark.parametrize("options", [("--center", "9960", "--bandwidth", "1400"), ()])
@pytest.mark.parametrize(("name", "degrees"), [("vor_177deg.wav", 156), ("vor_234deg.wav", 212)])
def test_a_vor_beacon_gives_its_bearing(name, degrees, options, tmp_path):
    succeed("demod", "fm", FOLDER / name, tmp_path / "fm.f32", "--measure", *options)
    plain, fm = soundfile.read(FOLDER / name)[0][:, 0], load(tmp_path / "fm.f32")
    # In short stretches, because the recordings drop samples now and then.
    stretches = [slice(first, first + 4800) for first in range(1600, len(fm) - 6400, 4800)]
    tones = np.array([[lines(y[s], 30 / 48000)[0] for y in (fm, plain)] for s in stretches])
    assert np.degrees(np.angle(np.sum(tones[:, 0] * tones[:, 1].conj()))) % 360 == pytest.approx(
        degrees, abs=3
    )
    assert np.median(np.abs(tones[:, 0])) == pytest.approx(480, rel=0.1)


@pytest.mark.skipif(
    not (shutil.which("gr_satellites") or "").startswith(sys.prefix),
    reason="gr-satellites is not installed for this GNU Radio",
)
def test_entrysat_is_decoded_by_gr_satellites(tmp_path):
    succeed(
        "downconvert",
        FOLDER / "entrysat.wav",
        tmp_path / "iq.cf32",
        "--center",
        "12k",
        "--bandwidth",
        "16k",
        "--decimation",
        "1",
    )
    decoder = [
        sys.executable,
        shutil.which("gr_satellites"),
        "EntrySat",
        "--rawfile",
        tmp_path / "iq.cf32",
        "--iq",
        "--samp_rate",
        "48e3",
        "--hexdump",
    ]
    # Its own settings, which start with telemetry submission on, go to a scratch home.
    environment = os.environ | {"HOME": str(tmp_path), "GR_SATELLITES_SUBMIT_TLM": "0"}
    printed = subprocess.run(
        decoder, capture_output=True, text=True, env=environment, check=True, timeout=120
    ).stdout
    assert "8c 6c 96 a8 82 40 e0" in printed
    assert re.search(r"length\s*=\s*50\b", printed)


def noted(name, *words):
    return float(re.search(rf"{name}: (\S+) Hz", succeed(*words).stderr.decode())[1])


def test_scan_lists_a_morse_bands_stations_and_not_its_hum():
    rows = json.loads(succeed("scan", FOLDER / "soundcard_iq.wav", "--iq", "--json").stdout)
    assert [row["freq"] for row in rows[:3]] == pytest.approx([5601, 10951, 3100], abs=5)
    assert all(row["high"] - row["low"] < 500 for row in rows[:3])
    near = [row["freq"] for row in rows if abs(row["freq"]) < 1500]
    assert [freq for freq in near if abs((freq + 30) % 60 - 30) < 3] == []


def test_demod_takes_the_strongest_of_them_alone(tmp_path):
    words = ("demod", "am", FOLDER / "soundcard_iq.wav", tmp_path / "out.wav", "--iq")
    assert noted("carrier", *words) == pytest.approx(5601, abs=5)
    assert noted("bandwidth", *words) < 500


def test_a_voice_is_told_from_the_filtered_noise_about_it(tmp_path):
    source = FOLDER / "filtered_usb_iq.wav"
    assert 1100 < noted("carrier", "demod", "usb", source, tmp_path / "out.wav", "--iq") < 1300
    voice = json.loads(succeed("scan", source, "--iq", "--json").stdout)[0]
    assert (voice["low"], voice["high"]) == pytest.approx((1400, 4200), abs=300)


def test_a_sound_cards_image_is_removed_in_spite_of_its_hum():
    samples, rate = soundfile.read(FOLDER / "soundcard_iq.wav")
    x, block = samples @ [1, 1j], hilbert.iq_balance_cc(rate)

    def image_db(z):
        """The image sinks below the noise, so it is measured by its coherence with the signal."""
        freqs, _, bins = signal.stft(z[rate:], rate, "blackmanharris", 4096, return_onesided=False)
        (near,) = np.nonzero(np.abs(freqs - 5601) < 250)
        return db(np.sum(bins[near] * bins[-near]) / np.sum(np.abs(bins[near]) ** 2))

    assert image_db(x) > -31
    assert image_db(run(x, block)) < -50
    gain_db, phase, skew = block.estimate()
    assert np.abs([gain_db, np.degrees(phase), skew]) == pytest.approx([0.28, 3.7, 0], abs=0.15)


def test_balance_puts_a_sound_cards_image_50_db_down_from_the_start(tmp_path):
    dials = ("--center", 5601, "--center", -5601, "--bandwidth", 100, "--out-rate", 400)
    source, out = FOLDER / "soundcard_iq.wav", tmp_path / "{freq}.cf32"
    succeed("downconvert", source, out, "--iq", "--balance", *dials)
    wanted, image = load(tmp_path / "5601.cf32"), load(tmp_path / "-5601.cf32")
    for part in (slice(400), slice(None)):
        # The image is the part of the mirrored channel that follows the signal; the rest is noise.
        share = np.sum(image[part] * wanted[part]) / np.sum(np.abs(wanted[part]) ** 2)
        assert abs(share) < 10 ** (-50 / 20)
