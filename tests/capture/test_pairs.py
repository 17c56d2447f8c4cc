"""Lining up two recordings, and naming what is wrong with them."""

from functools import cache

import numpy as np
import pytest
import soundfile
from scipy.ndimage import gaussian_filter1d, maximum_filter1d
from scipy.signal import butter, resample_poly, sosfilt

from analogfx import Chain, Flatline
from analogfx._capture.fit.pairs import load_pair, load_pairs
from analogfx._errors import RunError
from analogfx._host.playback.phrase import guitar_phrase
from tests.support.signals import difference_db, from_db, noise, stereo, tone

RATE_HZ = 48_000


@cache
def guitar(seconds=2):
    phrase = guitar_phrase(RATE_HZ)[: seconds * RATE_HZ].ravel().astype(float)
    return 0.5 * phrase / abs(phrase).max()


@cache
def compressed():
    """A gain and no filter, so it has no delay of its own."""
    level = gaussian_filter1d(maximum_filter1d(abs(guitar()), 1000), 100)
    return guitar() / (0.5 + 10 * level)


def late(audio, frames):
    """By the shift theorem, after 1000 frames of silence that leave room to be early."""
    padded = np.pad(audio, 1000)
    turn = np.exp(-2j * np.pi * np.fft.rfftfreq(len(padded)) * frames)
    return np.fft.irfft(np.fft.rfft(padded) * turn, len(padded))[1000:]


@pytest.fixture
def write(tmp_path):
    def write(name, audio, rate_hz=RATE_HZ, subtype="PCM_24"):
        soundfile.write(tmp_path / name, audio, rate_hz, subtype)
        return tmp_path / name

    return write


@pytest.fixture
def load(write):
    return lambda dry, wet, **how: load_pair(write("dry.wav", dry), write("wet.wav", wet, **how))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("frames", [0, -96, -0.4, 0.5, 733.25])
def test_delay_and_polarity_are_found_and_only_the_delay_is_taken_out(load, frames, sign):
    pair = load(guitar(), sign * 0.5 * late(guitar(), frames))
    assert pair.delay_frames == pytest.approx(frames, abs=0.02)
    assert pair.inverted == (sign < 0)
    assert difference_db(pair.wet[200:-200], sign * 0.5 * pair.dry[200:-200]) < -50


def test_files_that_share_only_their_middle_are_cut_to_it(load):
    pair = load(guitar(5)[: 4 * RATE_HZ], guitar(5)[RATE_HZ:] / 2)
    assert pair.delay_frames == pytest.approx(-RATE_HZ, abs=0.05)
    assert len(pair.dry) == len(pair.wet) == 3 * RATE_HZ


def test_a_coupling_capacitor_under_a_loud_bass_note_is_not_taken_for_a_delay(load):
    dry = tone(50, -6, 2, RATE_HZ) + 0.1 * guitar()
    pair = load(dry, sosfilt(butter(2, 60, "highpass", fs=RATE_HZ, output="sos"), dry))
    assert pair.delay_frames == pytest.approx(0, abs=1)
    assert not pair.inverted


def test_all_pairs_come_at_the_lowest_rate_among_them(write):
    dry = write("dry.wav", guitar())
    slow = write("slow.wav", resample_poly(guitar() / 2, 147, 160), 44_100)
    fast = write("fast.flac", resample_poly(guitar() / 2, 2, 1), 96_000)
    for pair in load_pairs([(dry, slow), (dry, fast)]):
        assert pair.rate_hz == 44_100
        assert difference_db(pair.wet, pair.dry / 2) < -40


@pytest.mark.parametrize("spare", ["silence", "hiss", "the dry signal", "a copy", "its inverse"])
def test_the_unit_keeps_its_level_whatever_a_spare_channel_holds(load, spare):
    wet = compressed()
    other = {
        "silence": 0 * wet,
        "hiss": noise(-70, len(wet)),
        "the dry signal": guitar(),
        "a copy": wet,
        "its inverse": -wet,
    }[spare]
    pair = load(guitar(), stereo(other, wet))
    assert difference_db(abs(pair.wet), abs(wet)) < -40


def test_a_stereo_file_played_into_a_mono_unit_is_mixed_down(load):
    dry = stereo(guitar(), guitar()[::-1])
    pair = load(dry, dry.mean(axis=1) / 2)
    assert difference_db(pair.wet, pair.dry / 2) < -60


def test_pairs_of_opposite_polarity_are_refused(write):
    dry = write("dry.wav", guitar())
    with pytest.raises(RunError, match="opposite polarity"):
        load_pairs([(dry, write("a.wav", compressed())), (dry, write("b.wav", -compressed()))])


CLICK = np.pad([0.5], RATE_HZ // 2)
FAULTS = {
    "are unrelated": lambda: (guitar(), compressed()[::-1]),
    "seem to be swapped": lambda: (compressed(), guitar()),
    "wet.wav: The recording is silent.": lambda: (guitar(), 0 * guitar() + 0.01),
    "dry.wav: The recording is silent.": lambda: (0 * guitar(), guitar()),
    "wet.wav: The recording is silent but for noise": lambda: (guitar(), noise(-66, RATE_HZ)),
    "wet.wav: The recording is clipped": lambda: (guitar(), np.clip(8 * guitar(), -1, 1)),
    "wet.wav: The recording is clipped, in": lambda: (guitar(), np.clip(guitar(), -0.1, 0.1)),
    "silent but for a click": lambda: (CLICK, CLICK / 2),
    "hold the same audio": lambda: (guitar(), guitar()),
    "wet.wav: This is too short": lambda: (guitar(), guitar()[:100]),
    "dry.wav: This is too short": lambda: (guitar()[:0], guitar()),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_useless_pair_is_refused_with_its_cause(load, cause):
    with pytest.raises(RunError, match=cause):
        load(*FAULTS[cause]())


@pytest.mark.parametrize(("sample", "cause"), [(np.nan, "are NaN"), (32767, "reach 32767")])
def test_floats_that_are_not_audio_are_refused(load, sample, cause):
    with pytest.raises(RunError, match=cause):
        load(guitar(), np.r_[compressed(), sample], subtype="FLOAT")


def test_a_few_clipped_samples_get_only_a_warning(load):
    wet = guitar() / 2
    wet[5000:5004] = 1
    (warning,) = load(guitar(), wet).warnings
    assert "clipped" in warning


def test_a_dropout_that_shifts_the_rest_gets_a_warning(load):
    (warning,) = load(guitar(5), np.delete(guitar(5) / 2, np.s_[100_000:100_064])).warnings
    assert "delay changes by -64 samples" in warning


def test_the_peaks_of_a_quiet_bass_note_in_16_bits_are_not_taken_for_clipping(load):
    dry = tone(40, -10, 2, RATE_HZ) + np.pad(noise(-20, 100), (600, 2 * RATE_HZ - 700))
    assert not load(dry, from_db(-30) * dry, subtype="PCM_16").warnings


@pytest.mark.parametrize("oversample", [1, "auto"])
@pytest.mark.parametrize("input_db", [10, 40])
@pytest.mark.parametrize("attack_uf", [10, 1000])
def test_a_flatline_driven_hard_raises_no_alarm(load, input_db, oversample, attack_uf):
    pedal = Flatline(
        sustain=10, input_db=input_db, output_db=-17, attack_uf=attack_uf, oversample=oversample
    )
    wet = Chain([pedal], RATE_HZ, channels=1).process(guitar())
    pair = load(guitar(), wet, subtype="PCM_16")
    assert (pair.warnings, pair.inverted) == ((), False)
