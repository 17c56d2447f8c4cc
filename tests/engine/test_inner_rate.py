"""The conversion around a process that has a rate of its own, against exact sine waves."""

import ctypes
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from analogfx._models.inner_rate import inner_rate_plan
from tests.support.signals import noise, peak_db

HERE = Path(__file__).parent
INNER_HZ = 48_000
RATES_HZ = [8_000, 11_025, 44_100, 44_101.5, 47_999, 88_200, 96_000, 383_999]
FRAMES = 4_000
SETTLED = slice(FRAMES // 2, None)

pytestmark = pytest.mark.xdist_group("inner_rate")
plan_for = cache(lambda rate_hz: inner_rate_plan(rate_hz, INNER_HZ))


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    """Gives the output, what the inner process heard, and the latency."""
    library = tmp_path_factory.mktemp("inner_rate") / "probe.so"
    flags = ["-O1", "-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[1] / 'csrc'}"]
    subprocess.run(["cc", *flags, HERE / "inner_rate_probe.c", "-o", library], check=True)
    probe = ctypes.CDLL(str(library))

    def run(dry, rate_hz, block=FRAMES, played=None):
        plan, wet, heard = plan_for(rate_hz), dry.astype("f4"), np.zeros(7 * FRAMES, "f4")
        played = None if played is None else played.astype("f4").ctypes
        count = probe.probe_run(plan, wet.ctypes, len(wet), block, heard.ctypes, played)
        return wet, heard[:count], probe.probe_latency(plan)

    return run


def sine(freq_hz, rate_hz, late_frames=0, frames=FRAMES):
    return np.sin(2 * np.pi * freq_hz * (np.arange(frames) - late_frames) / rate_hz)


def without_tone(audio, freq_hz, rate_hz):
    """What is left of the second half."""
    turns = 2 * np.pi * freq_hz * np.arange(len(audio) // 2) / rate_hz
    tones, half = np.c_[np.sin(turns), np.cos(turns)], audio[-len(turns) :]
    return half - tones @ np.linalg.lstsq(tones, half, rcond=None)[0]


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_tones_come_back_a_whole_number_of_frames_late(convert, rate_hz):
    lower_hz = min(rate_hz, INNER_HZ)
    for freq_hz in np.linspace(0.01, 0.4, 12) * lower_hz:
        wet, _, latency = convert(sine(freq_hz, rate_hz), rate_hz)
        assert peak_db((wet - sine(freq_hz, rate_hz, latency))[SETTLED]) < -80
    assert latency / rate_hz <= 64 / lower_hz


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_aliases_and_images_are_90_db_down_both_ways(convert, rate_hz):
    nyquist_hz = min(rate_hz, INNER_HZ) / 2
    for freq_hz in nyquist_hz * np.r_[0.1, 0.5, np.linspace(0.8, 1.08, 15), 1.5, 1.99, 5]:
        spurious = []
        if freq_hz < rate_hz / 2:
            spurious.append((convert(sine(freq_hz, rate_hz), rate_hz)[1], INNER_HZ))
        if freq_hz < INNER_HZ / 2:
            played = sine(freq_hz, INNER_HZ, frames=7 * FRAMES)
            spurious.append((convert(np.zeros(FRAMES), rate_hz, played=played)[0], rate_hz))
        for audio, its_rate_hz in spurious:
            if freq_hz < nyquist_hz:
                audio = without_tone(audio, freq_hz, its_rate_hz)
            assert peak_db(audio[len(audio) // 2 :]) < -90, freq_hz


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_the_block_size_changes_no_sample(convert, rate_hz):
    dry = noise(-12, FRAMES)
    whole = convert(dry, rate_hz)[0]
    for block in (1, 33):
        np.testing.assert_array_equal(convert(dry, rate_hz, block)[0], whole)


def test_equal_rates_cost_no_delay_and_change_no_sample(convert):
    dry = noise(-12, FRAMES).astype("f4")
    wet, heard, latency = convert(dry, INNER_HZ)
    assert latency == 0
    np.testing.assert_array_equal([wet, heard], [dry, dry])
