"""What `render` reports. Known values are from ITU-R BS.1770-4 and EBU Tech 3341, table 1."""

import re

import numpy as np
import pytest

from .takes import RATE_HZ, write


def sine(level_db, seconds, channels=2, rate_hz=RATE_HZ, freq_hz=997):
    wave = np.sin(2 * np.pi * freq_hz * np.arange(round(seconds * rate_hz)) / rate_hz)
    return np.outer(wave, 10 ** (np.broadcast_to(level_db, channels) / 20)).astype(np.float32)


@pytest.fixture
def report(render):
    def report(audio, chain="[gain]", rate_hz=RATE_HZ, subtype="FLOAT"):
        return render(write("a.wav", audio, rate_hz, subtype=subtype), "-o", "b.wav", chain=chain)

    return report


def figures(text, unit):
    return [float(number) for number in re.findall(rf"([-+][\d.]+) {unit}", text)]


@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 96_000, 384_000])
def test_a_full_scale_sine_in_one_channel_is_3_lu_under_full_scale(report, rate_hz):
    text = report(sine(0, 1, 1, rate_hz), rate_hz=rate_hz)
    assert figures(text, "LUFS") == pytest.approx([-3.01] * 2, abs=0.1)


def test_a_gain_moves_the_peak_and_the_loudness_alike(report):
    assert report(sine(-23, 2), "[{effect: gain, gain_db: -10}]").splitlines() == [
        "a.wav -> b.wav (2.0 s)",
        "  before  peak -23.0 dBFS  loudness -23.0 LUFS  true peak -23.0 dBTP",
        "  after   peak -33.0 dBFS  loudness -33.0 LUFS  true peak -33.0 dBTP",
    ]


@pytest.mark.parametrize(
    "steps",
    [
        [(-36, 10), (-23, 60), (-36, 10)],
        [(-72, 10), (-36, 10), (-23, 60), (-36, 10), (-72, 10)],
        [(-26, 20), (-20, 20.1), (-26, 20)],
    ],
    ids=["case 3", "case 4", "case 5"],
)
def test_the_gates_leave_the_ebu_sequences_at_minus_23(report, steps):
    text = report(np.concatenate([sine(*step, freq_hz=1000) for step in steps]))
    assert figures(text, "LUFS") == pytest.approx([-23] * 2, abs=0.1001)


@pytest.mark.parametrize(
    ("levels_db", "lufs"),
    [
        ([-28, -28, -24, -30, -30], -23),  # EBU case 6
        ([-28, -28, -24, 0, -30, -30], -23),  # the LFE does not count
        ([-200] * 4 + [0, -200, -200, -200], -3.01),  # 7.1: a back channel weighs 1
        ([-200] * 7 + [0], -3.01 + 1.49),  # and a side channel 1.41
    ],
)
def test_surround_channels_have_their_weights(report, levels_db, lufs):
    text = report(sine(levels_db, 1, len(levels_db)))
    assert figures(text, "LUFS") == pytest.approx([lufs] * 2, abs=0.1)


@pytest.mark.parametrize(
    ("audio", "words"),
    [
        (sine(-6, 0), "silent"),
        (0 * sine(-6, 1), "silent"),
        (sine(-6, 0.399), "peak  -6.0 dBFS  too short for loudness, which takes 0.4 s"),
        (sine(-6, 0.4), "peak  -6.0 dBFS  loudness  -6.0 LUFS"),
        (sine(-80, 1), "peak -80.0 dBFS  loudness under -70 LUFS"),
    ],
    ids=["empty", "silent", "short", "one block", "quiet"],
)
def test_short_and_quiet_files_are_put_in_words(report, audio, words):
    lines = [line.partition("  true peak")[0] for line in report(audio).splitlines()[1:]]
    assert lines == [f"  before  {words}", f"  after   {words}"]


def test_the_range_is_the_step_between_two_levels(report):
    text = report(np.concatenate([sine(-20, 5), sine(-30, 5)]))
    assert re.findall(r"dBTP  range (\S+) LU$", text, re.MULTILINE) == ["10.0", "10.0"]


def test_the_true_peak_lies_between_the_samples(report):
    tone = 0.5 * np.sin(np.pi / 2 * (np.arange(RATE_HZ) + 0.5)) * np.hanning(RATE_HZ)
    text = report(tone[:, None])
    assert (figures(text, "dBFS"), figures(text, "dBTP")) == ([-9, -9], [-6, -6])


def test_a_nan_does_not_spoil_the_loudness(report):
    audio = sine(-23, 2)
    audio[100] = np.nan
    assert figures(report(audio), "LUFS") == [-23, -23]


@pytest.mark.parametrize(("subtype", "peak_db"), [("PCM_24", 0), ("FLOAT", 6)])
def test_the_peak_after_is_that_of_the_file_clipped_or_not(report, subtype, peak_db):
    text = report(sine(-6, 1), "[{effect: gain, gain_db: 12}]", subtype=subtype)
    assert figures(text, "dBFS") == [-6, peak_db]


def test_the_most_reduction_is_kept_though_the_file_ends_with_none(report):
    gate = "{effect: gate, range_db: 30, hold_ms: 0, release_ms: 5}"
    audio = np.concatenate([sine(-10, 2), sine(-70, 1), sine(-10, 2)])
    text = report(audio, f"[{gate}, {{effect: fairchild, bypass: true}}]")
    assert text.splitlines()[-1] == "  most gain reduction: gate 30.0 dB"
