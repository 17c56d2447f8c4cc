"""A delay that changes gets a warning, and a filter's phase does not."""

from functools import cache

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import butter, chirp, iirnotch, lfilter, sosfilt

from analogfx import Chain, Flatline
from analogfx._capture.fit.pairs import load_pair
from analogfx._capture.signal.score import make_signal
from analogfx._errors import RunError
from analogfx._host.playback.phrase import guitar_phrase
from tests.support.signals import noise, times_s

RATE_HZ = 48_000
TIME_S = times_s(6, RATE_HZ)


def bass(notes_hz=(41.2, 43.7, 55, 41.2, 73.4, 49)):
    time_s = times_s(6 / len(notes_hz), RATE_HZ)
    shape = np.exp(-2 * time_s / time_s[-1]) * np.minimum(np.minimum(time_s, time_s[::-1]) * 200, 1)
    partials = np.arange(1, 9)[:, None]
    notes = (np.sin(2 * np.pi * hz * partials * time_s) / partials**1.5 for hz in notes_hz)
    return np.concatenate([shape * note.sum(axis=0) for note in notes])


def hats():
    hiss = sosfilt(butter(4, 5000, "highpass", fs=RATE_HZ, output="sos"), noise(0, len(TIME_S)))
    return hiss * np.exp(-20 * (TIME_S % 0.25))


MATERIAL = {
    "guitar": lambda: guitar_phrase(RATE_HZ).ravel()[: len(TIME_S)].astype(float),
    "rising sweep": lambda: chirp(TIME_S, 20, 6, 20_000, "logarithmic", phi=-90),
    "falling sweep": lambda: chirp(TIME_S, 20_000, 6, 20, "logarithmic", phi=-90),
    "bass": bass,
    "bass, then hi-hat": lambda: np.where(TIME_S < 3, bass(), hats()),
    "held note": lambda: bass([110]),
    "tones": lambda: np.sin(2 * np.pi * np.cumsum(100 * 2 ** (TIME_S // 1)) / RATE_HZ),
    "loop": lambda: np.tile(hats()[: RATE_HZ // 4], 24),
}
FILTERS = {
    "transformer": butter(2, 15, "highpass", fs=RATE_HZ),
    "thin": butter(2, (150, 16_000), "bandpass", fs=RATE_HZ),
    "notch": iirnotch(1000, 5, fs=RATE_HZ),
}


@cache
def played(material):
    audio = MATERIAL[material]()
    return 0.4 * audio / abs(audio).max()


def unit(dry, kind="transformer"):
    """A fast compressor, a filter and some hiss."""
    squeezed = dry / (1 + 10 * lfilter([0.002], [1, -0.998], abs(dry)))
    return lfilter(*FILTERS[kind], squeezed) + noise(-90, len(dry), seed=7)


@pytest.fixture
def load(tmp_path):
    def load(dry, wet):
        for name, audio in (("dry.wav", dry), ("wet.wav", wet)):
            soundfile.write(tmp_path / name, audio, RATE_HZ, "PCM_24")
        return load_pair(tmp_path / "dry.wav", tmp_path / "wet.wav")

    return load


def slipped(wet, time_s, frames):
    at = round(time_s * RATE_HZ)
    return np.r_[wet[:at], np.zeros(max(frames, 0)), wet[at - min(frames, 0) :]]


@pytest.mark.parametrize("kind", FILTERS)
@pytest.mark.parametrize("material", MATERIAL)
def test_a_fixed_filter_is_not_taken_for_a_delay_that_changes(load, material, kind):
    assert not load(played(material), unit(played(material), kind)).warnings


def test_the_steps_and_repeated_drums_of_the_test_signal_raise_no_alarm_when_crushed(load):
    dry = make_signal(RATE_HZ).astype(float)
    pedal = Flatline(sustain=10, input_db=30, output_db=-17, attack_uf=10, oversample=1)
    assert not load(dry, Chain([pedal], RATE_HZ, channels=1).process(dry)).warnings
    crushed = dry / (1 + 100 * lfilter([0.02], [1, -0.98], abs(dry)))
    assert not load(dry, lfilter(*FILTERS["thin"], crushed)).warnings


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("material", ["bass", "held note", "rising sweep", "falling sweep"])
def test_a_phase_lead_in_the_bass_hides_neither_delay_nor_polarity(load, material, sign):
    pair = load(played(material), sign * np.pad(unit(played(material)), (300, 0)))
    assert pair.inverted == (sign < 0)
    assert pair.delay_frames == pytest.approx(300, abs=0.0005 * RATE_HZ)


@pytest.mark.parametrize(
    ("material", "time_s", "frames"),
    [
        ("guitar", 0.6, -3),
        ("guitar", 3, 256),
        ("guitar", 5.3, -4096),
        ("guitar", 0.6, 1024),
        ("bass", 2.5, -64),
        ("held note", 3, -32),
        ("bass, then hi-hat", 4.6, 5),
        ("loop", 5.4, -512),
    ],
)
def test_a_dropout_is_measured(load, material, time_s, frames):
    (warning,) = load(played(material), slipped(unit(played(material)), time_s, frames)).warnings
    assert int(warning.split("changes by ")[1].split()[0]) == pytest.approx(frames, abs=1, rel=0.05)


@pytest.mark.parametrize("material", ["rising sweep", "falling sweep"])
@pytest.mark.parametrize(("time_s", "frames"), [(2.2, -64), (3, 4), (3.8, -2048)])
def test_a_dropout_in_a_sweep_is_placed(load, material, time_s, frames):
    (warning,) = load(played(material), slipped(unit(played(material)), time_s, frames)).warnings
    assert f"delay changes at {time_s:.1f} s" in warning


def test_two_dropouts_that_cancel_get_a_warning(load):
    wet = slipped(slipped(unit(played("guitar")), 2, 128), 3.5, -128)
    (warning,) = load(played("guitar"), wet).warnings
    assert "128 samples" in warning


@pytest.mark.parametrize(("material", "ppm"), [("guitar", 20), ("guitar", -50), ("bass", 200)])
def test_two_clocks_get_a_warning(load, material, ppm):
    dry = np.resize(played(material), 20 * RATE_HZ)
    (warning,) = load(dry, soxr.resample(unit(dry), 1e6, 1e6 + ppm)).warnings
    assert f"delay changes by {'+' if ppm > 0 else '-'}" in warning


def test_clocks_too_far_apart_to_fit_are_named_as_the_cause(load):
    with pytest.raises(RunError, match="two clocks"):
        load(played("loop"), soxr.resample(unit(played("loop")), 1e6, 1e6 + 100))
