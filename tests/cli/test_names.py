# SPDX-License-Identifier: GPL-3.0-or-later
"""What names and side files say, and what overrules them."""

import numpy as np
import pytest
from support.recordings import CF32, CS16, RATE, Z, auxi, chunk, pairs, put, read, riff

WAV = riff(chunk(b"data", CS16))
CS8, CU8, CU16 = pairs("i1", 128), pairs("u1", 128, 128), pairs("<u2", 32768, 32768)


@pytest.mark.parametrize(
    ("name", "freq"),
    [
        ("SDRSharp_20210304_050607Z_94500000Hz_IQ.wav", 94.5e6),
        ("SDRSharp_20210304_050607Z_7074kHz_IQ.wav", 7.074e6),
        ("SDRSharp_20210304_7074kHz_IQ.wav", 7.074e6),
        ("yagi 2_sdrsharp_20210304_050607z_137.62mhz_iq (1).WAV", 137.62e6),
        ("SDRSharp_20210304_050607Z_0Hz_IQ.wav", None),
        ("HackRF_20210304_050607Z_433920kHz_IQ-cut.wav", 433.92e6),
        ("40m.7074kHz_IQ_20210304_050607Z.wav", 7.074e6),
        ("HDSDR_20210304_050607Z_6140kHz_RF.wav", 6.14e6),
        ("nightSDRuno_20210304_050607Z_1125kHz_part3.wav", 1.125e6),
        ("SDRconnect_IQ_20210304_050607_7100000HZ.wav", 7.1e6),
        ("baseband_145800000Hz_05-06-07_04-03-2021.wav", 145.8e6),
        ("20210304T050607Z_60000_my_kiwi_2_iq.wav", 60e3),
        ("20210304T050607Z_60000_iq.wav", 60e3),
        ("kiwi.local_2021-03-04T05_06_07Z_9996.50_iq.wav", 9_996_500),
    ],
)
def test_a_name_makes_two_channels_iq(name, freq, tmp_path):
    got = read(put(tmp_path / name, WAV))
    assert np.array_equal(got.samples, Z)
    assert got.freq == freq
    assert len(got.notes) == 1
    assert got.metadata.captures[0].time == (
        "2021-03-04T05:06:07Z" if "07Z" in name.upper() else None
    )


@pytest.mark.parametrize(
    "name",
    [
        "HDSDR_20210304_050607Z_6140kHz_AF.wav",
        "SDRuno_20210304_050607Z_6140kHz_AF.wav",
        "audio_145800000Hz_05-06-07_04-03-2021.wav",
        "20210304T050607Z_60000_usb.wav",
        "gqrx_20210304_050607_144800000.wav",
        "tone_1kHz_48k.wav",
    ],
)
def test_other_names_stay_audio(name, tmp_path):
    got = read(put(tmp_path / name, WAV))
    assert np.array_equal(got.samples, Z.real)
    assert (got.rate, got.freq) == (RATE, None)


@pytest.mark.parametrize(
    ("name", "data", "freq", "rate"),
    [
        ("gqrx_20210304_050607_2216499998_1800000_fc.raw", CF32, 2_216_499_998, 1.8e6),
        ("Pass3_20210304_050607_437505000_48000_FC copy.RAW", CF32, 437.505e6, 48e3),
        ("gqrx_20210304_050607_144800000_96000_fc.cs16", CS16, 144.8e6, 96e3),
        ("g017_868.3M_1024k.cu8", CU8, 868.3e6, 1.024e6),
        ("g001_315M_250k.cs8", CS8, 315e6, 250e3),
        ("bell_2_868M_250k.cs8", CS8, 868e6, 250e3),
        ("250K-433.92m.CS16", CS16, 433.92e6, 250e3),
        ("door 433,92MHz 2.4Msps.cf32", CF32, 433.92e6, 2.4e6),
        ("40m_192k.cfile", CF32, None, 192e3),
        ("HackRF-20210304_050607-433_92MHz-2MSps-1_75MHz.complex16s", CS8, 433.92e6, 2e6),
        ("RTL-SDR-868MHz-250KSps-250KHz_one.complex16u", CU8, 868e6, 250e3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_raw_files_name_gives_its_type_rate_and_centre(name, data, freq, rate, tmp_path):
    got = read(put(tmp_path / name, data))
    np.testing.assert_allclose(got.samples, Z, atol=0.006)  # cu8 is centred half a code lower
    assert (got.freq, got.rate, len(got.notes)) == (freq, rate, 1)


@pytest.mark.parametrize(
    ("suffixes", "data"),
    [
        ("cfile fc32 complex", CF32),
        ("sc16 C16 complex32s", CS16),
        ("sc8 C8 complex16s", CS8),
        ("complex32u", CU16),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_extension_gives_the_type(suffixes, data, tmp_path):
    for suffix in suffixes.split():
        assert np.array_equal(read(put(tmp_path / f"x.{suffix}", data), rate=1).samples, Z)


def test_options_overrule_contents_and_contents_a_name(tmp_path):
    path = put(tmp_path / "HDSDR_7000kHz_RF.wav", riff(auxi(7_100_000), chunk(b"data", CS16)))
    got = read(path)
    assert got.freq == 7.1e6
    assert "7.1 MHz, and its name (HDSDR) 7 MHz; taking the first (--input-freq" in got.said
    got = read(path, input_freq=0, rate=5)
    assert (got.freq, got.rate) == (0, 5)
    got = read(put(tmp_path / "g1_315M_250k.cu8", CS16), format="cs16", rate=1e6)
    assert np.array_equal(got.samples, Z)
    assert (got.freq, got.rate) == (315e6, 1e6)


@pytest.mark.parametrize(("named", "freq"), [(7100, 7_100_400), (10_489_750, 10_489_750_123)])
def test_a_rounded_name_and_32_bits_are_no_contradiction(named, freq, tmp_path):
    data = riff(auxi(freq % 2**32), chunk(b"data", CS16))
    got = read(put(tmp_path / f"HDSDR_{named}kHz_RF.wav", data))
    assert (got.freq, len(got.notes)) == (freq, 1)


def test_a_name_that_the_channels_belie_is_noted(tmp_path):
    got = read(put(tmp_path / "x_7000kHz_IQ.wav", riff(chunk(b"data", CS16), channels=1)))
    assert (got.samples.dtype, got.freq) == ("f4", None)
    assert "suggests I/Q, but it has 1 channel;" in got.said
    got = read(put(tmp_path / "x_7000kHz_AF.wav", riff(auxi(1), chunk(b"data", CS16))))
    assert "--channel 0 reads audio" in got.said


@pytest.mark.parametrize("name", ["a_250k_1024k", "a_2_4Msps", "a_1,024k"])
def test_an_ambiguous_rate_is_refused_until_it_is_given(name, tmp_path):
    path = put(tmp_path / f"{name}.cs8", CS8)
    with pytest.raises(ValueError, match=r"its name.*; give --rate"):
        read(path)
    assert read(path, rate=250e3).rate == 250e3


@pytest.mark.parametrize(
    "name", ["a_315M_433.92M", "key_433_92MHz", "key_433_92M", "a_433_92MHz_IQ", "1,125kHz_IQ"]
)
def test_an_ambiguous_centre_is_left_unknown(name, tmp_path):
    path = put(tmp_path / f"{name}.cs8", CS8)
    got = read(path, rate=250e3)
    assert got.freq is None
    assert "--input-freq" in got.said
    assert not read(path, rate=250e3, input_freq=1e6).notes


def test_a_number_that_is_the_given_rate_is_no_centre(tmp_path):
    assert read(put(tmp_path / "a_433.92M_2.4M.cs8", CS8), rate=2.4e6).freq == 433.92e6


SIDE = "center_frequency=433920000\nsample_rate=500000\n"


@pytest.mark.parametrize(
    ("side", "text", "encoding"),
    [
        ("Key.TXT", SIDE, "ascii"),
        ("Key.txt", SIDE.replace("\n", "\r\n"), "utf-8-sig"),
        ("KEY.TXT", SIDE.replace("=", " = ").upper(), "utf-16"),
        ("key.txt", SIDE.replace("\n", "\r").strip(), "utf-16-be"),
        ("Key.TXT", f"# café\n\n{SIDE}{SIDE}satinuse=0", "cp1252"),
    ],
)
def test_a_side_file_is_read_however_it_was_saved(side, text, encoding, tmp_path):
    put(tmp_path / side, text.encode(encoding))
    got = read(put(tmp_path / "Key.C16", CS16))
    assert np.array_equal(got.samples, Z)
    assert (got.rate, got.freq, len(got.notes)) == (500e3, 433.92e6, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "no K.TXT beside it"),
        ("sample_rate=500,000", "not a number"),
        ("sample_rate=0", "a sample_rate of 0"),
        (f"{SIDE}sample_rate=250000", "more than one sample_rate"),
    ],
)
def test_a_bad_side_file_is_refused_until_the_rate_is_given(text, cause, tmp_path):
    path = put(tmp_path / "K.C8", CS8)
    if text:
        put(tmp_path / "K.TXT", text.encode())
    with pytest.raises(ValueError, match=f"{cause}.*; give --rate"):
        read(path)
    assert read(path, rate=9).rate == 9


def test_a_side_file_may_give_the_place(tmp_path):
    put(tmp_path / "K.TXT", f"{SIDE}latitude=48.5\nlongitude=-2.25\n".encode())
    about = read(put(tmp_path / "K.C8", CS8)).metadata.about
    assert about["core:geolocation"]["coordinates"] == [-2.25, 48.5]


SATDUMP = "2021-03-04_05-06-07_8000SPS_137900000Hz"


@pytest.mark.parametrize("stem", [SATDUMP, SATDUMP.replace("07_", "07-250_"), f"a {SATDUMP}_IQ"])
@pytest.mark.parametrize(
    ("suffixes", "data"),
    [
        ("wav", WAV),
        ("cf32 f32", CF32),
        ("cs32 s32", pairs("<i4", 2**31)),
        ("cs16 S16", CS16),
        ("cs8 s8", CS8),
        ("cu8 u8", CU8),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_satdumps_name_always_means_iq(stem, suffixes, data, tmp_path):
    for suffix in suffixes.split():
        got = read(put(tmp_path / f"{stem}.{suffix}", data))
        np.testing.assert_allclose(got.samples, Z, atol=0.006)  # cu8 is centred half a code lower
        assert (got.rate, got.freq, len(got.notes)) == (RATE, 137.9e6, 1)


def test_a_real_file_stays_real_under_a_name_that_is_only_like_satdumps(tmp_path):
    assert read(put(tmp_path / "tone_8000sps_1000Hz.s16", CS16), rate=RATE).samples.dtype == "f4"
    assert read(put(tmp_path / f"{SATDUMP}.s16", CS16), format="s16").samples.dtype == "f4"


def test_a_rate_in_the_name_that_the_header_belies_is_noted(tmp_path):
    got = read(put(tmp_path / f"{SATDUMP.replace('8000', '9000')}.wav", WAV))
    assert got.rate == RATE
    assert "8000 S/s, and its name (SatDump) 9000; taking the first (--rate" in got.said


@pytest.mark.parametrize(
    "name",
    [
        f"{SATDUMP}.cf32",
        "gqrx_20210304_050607_144800000_8000_fc.raw",
        "baseband_145800000Hz_05-06-07_04-03-2021.cf32",
        "SDRSharp_20210304_050607Zurich_7074kHz_IQ.cf32",
    ],
)
def test_a_time_that_is_not_marked_z_is_not_taken_for_utc(name, tmp_path):
    assert read(put(tmp_path / name, CF32), rate=RATE).metadata.captures[0].time is None
