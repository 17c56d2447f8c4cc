"""`render --loudness` and `--peak`. ffmpeg and soxr read the results."""

import re
import subprocess

import numpy as np
import pytest
import soxr

from tests.support.signals import peak_db
from tests.support.speech import speech

from .takes import RATE_HZ, files, read, tones, write


def loudness_lufs(name):
    meter = "ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-"
    command = ["ffmpeg", "-v", "error", "-nostdin", "-i", name, "-af", meter, "-f", "null", "-"]
    return float(re.findall(r"I=(\S+)", subprocess.check_output(command, text=True))[-1])


def true_peak_db(name):
    return peak_db(soxr.resample(read(name), 1, 8))


def take(name="a.wav", level_db=-20):
    return write(name, speech(3, peak_db=level_db), subtype="PCM_16")


@pytest.mark.linux
@pytest.mark.parametrize(("lufs", "dbtp"), [(-30, -1), (-16, -1), (-16, -6), (-9, -1)])
def test_the_loudness_is_met_under_the_peak_however_much_must_be_limited(render, lufs, dbtp):
    said = render(take(), "-o", "b.wav", "--loudness", str(lufs), "--peak", str(dbtp))
    assert loudness_lufs("b.wav") == pytest.approx(lufs, abs=0.1)
    assert true_peak_db("b.wav") <= dbtp
    assert len(read("b.wav")) == 3 * RATE_HZ
    assert "Warning" not in said
    assert files() == ["a.wav", "b.wav"]


@pytest.mark.linux
def test_each_file_of_a_batch_gets_a_gain_of_its_own_and_the_default_peak(render):
    render(take("a.wav", -40), take("b.wav", -1), "-o", "wet/", "--loudness", "-14")
    for name in ("wet/a.wav", "wet/b.wav"):
        assert loudness_lufs(name) == pytest.approx(-14, abs=0.1)
        assert -1.1 < true_peak_db(name) <= -1


@pytest.mark.linux
@pytest.mark.parametrize("name", ["b.mp3", "b.opus"])
def test_a_lossy_file_meets_both_once_it_is_decoded(render, name):
    said = render(take(), "-o", name, "--loudness", "-14")
    assert loudness_lufs(name) == pytest.approx(-14, abs=0.2)
    assert true_peak_db(name) < -0.95
    assert "decoded" in said
    assert files() == ["a.wav", name]


def test_a_peak_alone_turns_down_what_is_over_it_and_leaves_the_rest_in_place(render):
    dry = tones(RATE_HZ)
    dry[-5000:-2000, 0] *= 1 + 7 * np.hanning(3000)
    render(write("a.wav", dry, subtype="FLOAT"), "-o", "b.wav", "--peak", "-3")
    np.testing.assert_array_equal(read("b.wav")[:-5200], dry[:-5200])
    assert -3.05 < true_peak_db("b.wav") <= -3


@pytest.mark.parametrize(
    ("dry", "reason"),
    [
        (tones(0), "silent"),
        (0 * tones(RATE_HZ), "silent"),
        (tones(4800), "under 0.4 s"),
        (tones(RATE_HZ) / 10_000, "under -70 LUFS, which"),
    ],
)
def test_audio_that_has_no_loudness_keeps_its_level_with_a_warning(render, dry, reason):
    said = render(write("a.wav", dry, subtype="FLOAT"), "-o", "b.wav", "--loudness", "-16")
    assert f"Warning: b.wav: It is {reason}" in said
    np.testing.assert_array_equal(read("b.wav"), dry)


@pytest.mark.linux
def test_a_loudness_out_of_reach_is_named_and_the_peak_still_holds(render):
    said = render(take(), "-o", "b.wav", "--loudness", "-5", "--peak", "-9")
    (reached,) = re.findall(r"-5 LUFS is out of reach under -9 dBTP, so it has (\S+)\. ", said)
    assert loudness_lufs("b.wav") == pytest.approx(float(reached), abs=0.1)
    assert true_peak_db("b.wav") <= -8.95


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--loudness", "16", "Did you mean -16?"),
        ("--loudness", "nan", "takes -60 to 0 LUFS"),
        ("--peak", "-50", "takes -30 to 0 dBTP"),
    ],
)
def test_a_goal_out_of_range_is_refused(render, option, value, message):
    assert message in render(write("a.wav"), "-o", "b.wav", option, value, status=2)
    assert files() == ["a.wav"]
