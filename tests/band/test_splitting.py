# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the Channel Sink's files begin and end, and the times in their names."""

from datetime import datetime, timezone

import numpy as np
import pmt
import pytest
from gnuradio import gr, hilbert, zeromq
from gnuradio.hilbert.recordings.channels.events import Finished, Retuning, Squelch, Timestamp
from gnuradio.hilbert.recordings.channels.recorder import Recorder
from hypothesis import given, settings
from hypothesis import strategies as st
from support.band import (
    NOON,
    Running,
    assert_files,
    logged,
    names,
    of_channel,
    record,
    rx_time,
    sound,
    transmission,
    wavs,
)
from support.examples import free_address
from support.flow import tag, wait_until

RATE = 100
X, CODES = sound(4000, 2)
A, B = CODES.T


def sink(folder, pattern="{freq}_{time:%M%S}.wav", freqs=(7, 14), start_time=NOON, **how):
    return hilbert.channel_sink_f(folder / pattern, RATE, freqs, start_time=start_time, **how)


def one_channel(folder, tags=(), pattern="{time:%M%S.%f}.wav", **how):
    """Each file's name, and its length. Together they hold every sample."""
    record(X[:, :1], sink(folder, pattern, [7], **how), tags=tags)
    found = wavs(folder)
    assert sorted(np.concatenate(list(found.values()))) == sorted(A)
    return {name[:-4].rstrip("0").rstrip("."): len(codes) for name, codes in found.items()}


@pytest.mark.parametrize("chunk", [None, 13])
def test_each_transmission_gets_a_file_and_short_ones_are_dropped(chunk, tmp_path):
    tags = [*transmission(0, 100, 150), *transmission(0, 290, 339), *transmission(1, 120, 3000)]
    tags += [*transmission(0, 400, 400), of_channel(3900, "squelch_sob", 0)]
    record(X, sink(tmp_path, split="squelch", min_duration=0.5), tags=tags, chunk=chunk)
    expected = {"7_0001.wav": A[100:150], "14_0001.wav": B[120:3000], "7_0039.wav": A[3900:]}
    assert_files(tmp_path, expected)


def test_a_short_transmission_that_had_reached_the_disk_leaves_nothing(tmp_path):
    record(X, sink(tmp_path, split="squelch", min_duration=5), tags=transmission(0, 0, 499))
    assert names(tmp_path) == []


@pytest.mark.parametrize(
    ("pattern", "stem"), [("{freq}_{time:%S}.wav", "7_00"), ("{freq}.wav", "7")]
)
def test_transmissions_that_would_get_one_name_are_numbered_in_order(pattern, stem, tmp_path):
    tags = [each for n in range(20) for each in transmission(0, 5 * n, 5 * n + 5)]
    record(X, sink(tmp_path, pattern, split="squelch"), tags=tags)
    expected = {f"{stem}{-n or ''}.wav": A[5 * n : 5 * n + 5] for n in range(20)}
    assert_files(tmp_path, expected)


def test_a_lost_squelch_tag_costs_no_other_transmission(tmp_path):
    tags = [of_channel(50, "squelch_eob", 0), of_channel(100, "squelch_sob", 0)]
    record(X, sink(tmp_path, split="squelch"), tags=[*tags, *transmission(0, 300, 400)])
    assert_files(tmp_path, {"7_0001.wav": A[100:300], "7_0003.wav": A[300:400]})


def test_a_sink_of_one_channel_takes_plain_tags(tmp_path):
    tags = [tag(100, "squelch_sob", pmt.PMT_NIL), tag(200, "freq", 9.0), tag(300, "squelch_eob")]
    record(X[:, :1], sink(tmp_path, freqs=7, split="squelch"), tags=tags)
    assert_files(tmp_path, {"7_0001.wav": A[100:200], "9_0002.wav": A[200:300]})


@pytest.mark.parametrize(("level", "warnings"), [(1, 1), (0, 0)])
def test_a_signal_with_no_squelch_is_pointed_out(level, warnings, tmp_path, capfd):
    record(level * X, sink(tmp_path, split="squelch"))
    assert ["no squelch has opened" in line for line in logged(capfd)] == [True] * warnings
    assert names(tmp_path) == []


def test_other_splits_pass_over_the_squelch(tmp_path):
    assert one_channel(tmp_path, transmission(0, 100, 200)) == {"0000": 4000}


def test_periods_follow_utc_and_a_first_partial_one_states_its_own_time(tmp_path):
    record(X, sink(tmp_path, split=15, start_time=NOON + 7))
    parts = {"0007": slice(800), "0015": slice(800, 2300), "0030": slice(2300, 3800)}
    parts["0045"] = slice(3800, None)
    expected = {f"{f}_{t}.wav": x[part] for t, part in parts.items() for f, x in ((7, A), (14, B))}
    assert_files(tmp_path, expected)


def test_min_duration_keeps_only_whole_periods(tmp_path):
    record(X[:, :1], sink(tmp_path, freqs=7, split=15, min_duration=15, start_time=NOON + 0.01))
    assert_files(tmp_path, {"7_0015.wav": A[1499:2999]})


def test_a_period_is_named_as_soon_as_its_last_sample_has_come(tmp_path):
    with Running(sink(tmp_path, split=1.5)) as running:
        running.give(X[:150])
        assert_files(tmp_path, {"7_0000.wav": A[:150], "14_0000.wav": B[:150]})


def test_periods_do_not_drift_at_a_rate_that_is_not_whole(tmp_path, capfd):
    how = {"split": 3, "min_duration": 3, "start_time": NOON}
    record(X[:, :1], hilbert.channel_sink_f(tmp_path / "{time:%M%S}.wav", 100.1, [7], **how))
    edges = [-(-3003 * n // 10) for n in range(14)]
    assert_files(tmp_path, {f"00{3 * n:02}.wav": A[edges[n] : edges[n + 1]] for n in range(13)})
    (line,) = logged(capfd)
    assert "states 100 S/s; the true rate is 100.1" in line


@pytest.mark.parametrize("split", [0.1, 1 / 3])
def test_a_period_may_be_a_fraction_of_a_second(split, tmp_path):
    record(X[:100, :1], sink(tmp_path, "{time:%f}.wav", [7], split=split, start_time=0))
    lengths = [len(codes) for codes in wavs(tmp_path).values()]
    assert lengths == ([10] * 10 if split == 0.1 else [34, 33, 33])


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        ([(0, 70, 0.5)], {"0110.5": 450, "0115": 1500, "0130": 1500, "0145": 550}),
        # A filter has delayed the tag, which also dates the samples before it.
        ([(20, 70, 0)], {"0109.8": 520, "0115": 1500, "0130": 1500, "0145": 480}),
        ([(1000, 100, 0)], {"0000": 1000, "0140": 500, "0145": 1500, "0200": 1000}),
        ([(0, 60, 0), (2000, 5, 0)], {"0100": 1500, "0115": 500, "0005": 1000, "0015": 1000}),
        # A small step only moves the next boundary, even from the very sample of one.
        ([(1000, 10, 0.02)], {"0000": 1498, "0015": 1500, "0030": 1002}),
        ([(1499, 15, 0.01)], {"0000": 1499, "0015.01": 1499, "0030": 1002}),
        ([(1500, 14, 0.98)], {"0000": 1500, "0015": 1502, "0030": 998}),
    ],
    ids=["first", "delayed", "ahead", "back", "corrected", "over a boundary", "back over one"],
)
def test_rx_time_sets_the_clock_and_a_jump_begins_new_periods(stamps, expected, tmp_path):
    tags = [rx_time(at, NOON + whole, fraction) for at, whole, fraction in stamps]
    assert one_channel(tmp_path, tags, split=15) == expected


def test_a_jump_cuts_no_transmission_but_dates_the_next(tmp_path):
    tags = [rx_time(0, NOON), *transmission(0, 100, 300), rx_time(200, NOON + 60)]
    record(X, sink(tmp_path, split="squelch"), tags=[*tags, *transmission(0, 400, 500)])
    assert_files(tmp_path, {"7_0001.wav": A[100:300], "7_0102.wav": A[400:500]})


def test_a_first_rx_time_that_comes_late_ends_the_file_whose_time_was_guessed(tmp_path):
    tags = [rx_time(1000, NOON + 60), rx_time(2000, NOON + 120)]
    assert one_channel(tmp_path, tags) == {"0000": 1000, "0100": 3000}


def test_a_radio_that_counts_from_its_own_start_is_taken_at_its_word(tmp_path):
    assert one_channel(tmp_path, [rx_time(10, 0)], "{time:%Y%m%d}.wav") == {"19691231": 4000}


def test_a_retuned_channel_goes_on_under_its_new_frequency(tmp_path):
    tags = [of_channel(1000, "freq", 0, 14.0), of_channel(1000, "freq", 1, 7.0)]
    tags += [of_channel(1200, "freq", 1, 7.3)]  # which is the same in whole Hz
    record(X[:2000], sink(tmp_path, split=15), tags=tags)
    expected = {"7_0000.wav": A[:1000], "14_0010.wav": A[1000:1500], "14_0015.wav": A[1500:2000]}
    expected |= {"14_0000.wav": B[:1000], "7_0010.wav": B[1000:1500], "7_0015.wav": B[1500:2000]}
    assert_files(tmp_path, expected)


def test_two_channels_that_are_tuned_alike_while_running_both_get_files(tmp_path):
    record(X, sink(tmp_path, "{freq}.wav"), tags=[of_channel(1000, "freq", 1, 7.0)])
    assert_files(tmp_path, {"7.wav": A, "14.wav": B[:1000], "7-1.wav": B[1000:]})


def test_a_retuning_cuts_no_file_whose_name_has_no_frequency(tmp_path):
    assert one_channel(tmp_path, [of_channel(1000, "freq", 0, 9.0)]) == {"0000": 4000}


def test_zeromq_carries_every_tag_on_its_sample(tmp_path):
    tags = [rx_time(0, NOON + 60), *transmission(1, 100, 3000), of_channel(2000, "freq", 1, 9.0)]
    address, top, made = free_address(), gr.top_block(), sink(tmp_path, split="squelch")
    top.connect(zeromq.pull_source(4, 2, address, pass_tags=True), made)
    top.start()
    try:
        with Running(zeromq.push_sink(4, 2, address, pass_tags=True), ("f4", 2)) as sending:
            sending.give(X, tags)
            wait_until(lambda: made.nitems_read(0) == len(X))
    finally:
        top.stop()
        top.wait()
    assert_files(tmp_path, {"14_0101.wav": B[100:2000], "9_0120.wav": B[2000:3000]})


def test_the_recorder_needs_no_flowgraph_and_tells_what_it_has_finished(tmp_path):
    recorder = Recorder(tmp_path / "{freq}.wav", RATE, [7, 14], split="squelch")
    events = [Squelch(300, 1, False), Timestamp(0, NOON), Squelch(100, 1, True)]
    report = recorder.write(X.astype(float), [*events, Squelch(0, 0, True), Retuning(0, 0, 9)])
    second = datetime.fromtimestamp(NOON + 1, timezone.utc)
    assert report.finished == [Finished(str(tmp_path / "14.wav"), 1, 14, second, 2, True)]
    assert [(done.freq, done.duration) for done in recorder.close().finished] == [(9, 40)]
    assert (report.errors, report.notes, recorder.close().finished) == ([], [], [])


def test_the_recorder_can_discard_what_is_not_finished(tmp_path):
    recorder = Recorder(tmp_path / "{freq}_{time:%S}.wav", RATE, [7], split=30, start_time=NOON)
    recorder.write(X[:, :1])
    recorder.discard()
    assert (recorder.close().finished, names(tmp_path)) == ([], ["7_00.wav"])


@pytest.mark.parametrize(
    ("samples", "events", "words"),
    [
        (X.T, [], "give 2 columns"),
        (X * 1j, [], "is_complex"),
        (X, [Squelch(4000, 0, True)], "at is 4000"),
        (X, [Retuning(0, 2, 7)], "channel is 2"),
    ],
    ids=["shape", "type", "sample", "channel"],
)
def test_the_recorder_refuses_what_does_not_fit(samples, events, words, tmp_path):
    with pytest.raises(ValueError, match=words):
        Recorder(tmp_path / "{freq}.wav", RATE, [7, 14]).write(samples, events)


@settings(max_examples=12)
@given(
    edges=st.lists(st.sets(st.integers(0, 399), max_size=8), min_size=5, max_size=5),
    cuts=st.sets(st.integers(1, 399), max_size=10),
)
def test_transmissions_are_exact_wherever_the_stream_is_cut(edges, cuts, tmp_path_factory):
    folder, (x, codes) = tmp_path_factory.mktemp("cut"), sound(400, 5)
    expected, tags = {}, []
    for channel, places in enumerate(map(sorted, edges)):
        for first, end in zip(places[::2], [*places[1::2], 400], strict=False):
            expected[f"{channel}_{first // 100:02}{first % 100:02}0000.wav"] = codes[
                first:end, channel
            ]
            tags += [(first, "squelch_sob", channel), (end, "squelch_eob", channel)]
    with Running(sink(folder, "{freq}_{time:%S%f}.wav", range(5), split="squelch")) as running:
        for first, end in zip([0, *sorted(cuts)], [*sorted(cuts), 400], strict=True):
            inside = [of_channel(at - first, *rest) for at, *rest in tags if first <= at < end]
            running.give(x[first:end], inside)
    assert_files(folder, expected)
