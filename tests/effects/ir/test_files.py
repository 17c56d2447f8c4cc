"""What `ir` makes of a file: its rate, its level and its faults."""

import pickle

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, sosfilt

from analogfx import Chain, Ir, PresetError
from analogfx._models.response.model import ImpulseResponse
from tests.support.effects import booth
from tests.support.signals import difference_db, noise, rms_db, times_s

RATE_HZ = 48_000


def written(path, samples, rate_hz=RATE_HZ, subtype="FLOAT"):
    soundfile.write(path, samples, rate_hz, subtype)
    return path


def heard(effect, rate_hz=RATE_HZ):
    chain = Chain([effect], rate_hz, 1)
    return chain.process(np.eye(1, chain.tail_frames + 1)[0])


def spectrum(taps, rate_hz, freqs_hz):
    return np.exp(-2j * np.pi * np.outer(freqs_hz, np.arange(len(taps))) / rate_hz) @ taps


def speaker(rate_hz):
    bandpass = butter(2, (80, 3000), "bandpass", fs=rate_hz, output="sos")
    return sosfilt(bandpass, np.eye(1, rate_hz // 40)[0])


@pytest.mark.parametrize(
    ("name", "subtype"),
    [("a.wav", "PCM_U8"), ("a.wav", "DOUBLE"), ("a.aiff", "PCM_16"), ("a.flac", "PCM_24")],
)
def test_any_format_and_depth_gives_the_samples_in_the_file(tmp_path, name, subtype):
    path = written(tmp_path / name, noise(-3, 300), subtype=subtype)
    assert difference_db(heard(Ir(file=path, normalize=False)), soundfile.read(path)[0]) < -120


@pytest.mark.parametrize(
    ("file_hz", "chain_hz"),
    [(44_100, 48_000), (48_000, 44_100), (96_000, 48_000), (44_100, 192_000), (44_101, 48_000)],
)
@pytest.mark.parametrize(("late_frames", "limit_db"), [(0, -50), (400, -100)])
def test_another_rate_keeps_the_gain_and_the_phase(file_hz, chain_hz, late_frames, limit_db):
    taps, freqs_hz = np.pad(speaker(file_hz), (late_frames, 0)), np.linspace(20, 16_000, 60)
    wet = heard(Ir(file=ImpulseResponse.of(taps, file_hz), normalize=False), chain_hz)
    error = spectrum(wet, chain_hz, freqs_hz) - spectrum(taps, file_hz, freqs_hz)
    assert 20 * np.log10(np.abs(error).max()) < limit_db


@pytest.mark.parametrize("chain_hz", [44_100, 48_000, 96_000])
def test_a_bare_impulse_passes_at_unity_gain(chain_hz):
    gains = spectrum(heard(Ir(), chain_hz), chain_hz, [50, 1000, 10_000])
    np.testing.assert_allclose(gains, 1, atol=0.01)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(
    "taps", [speaker(44_100), *(booth(n, 30_000).samples for n in (1, 2, 4))], ids=np.shape
)
def test_a_file_of_any_level_comes_out_as_loud_as_it_goes_in(taps, scale):
    bandpass = butter(2, (200, 2000), "bandpass", fs=RATE_HZ, output="sos")
    dry = sosfilt(bandpass, noise(-6, RATE_HZ))
    wet = Chain([Ir(file=ImpulseResponse.of(scale * taps, 44_100))], RATE_HZ, 1, 2).process(dry)
    assert rms_db(wet[RATE_HZ // 2 :]) == pytest.approx(rms_db(dry), abs=1.5)


def test_normalising_boosts_no_frequency_by_over_30_db():
    whistle = np.hanning(4800) * np.sin(2 * np.pi * 18_000 * times_s(0.1, RATE_HZ))
    wet = heard(Ir(file=ImpulseResponse.of(whistle, RATE_HZ)))
    assert 20 * np.log10(abs(spectrum(wet, RATE_HZ, [18_000])[0])) == pytest.approx(30, abs=0.1)


def test_true_stereo_whose_inputs_cancel_is_not_turned_up_without_end():
    effect = Ir(file=ImpulseResponse.of([[1, 1, -1, -1]], RATE_HZ))
    np.testing.assert_allclose(Chain([effect]).process([[1.0, 0.0]]), 0.5**0.5, rtol=1e-6)


@pytest.mark.parametrize(
    ("samples", "rate_hz", "complaint"),
    [
        (np.zeros(100), RATE_HZ, "is silent"),
        (np.zeros(0), RATE_HZ, "is silent|no audio"),
        (np.r_[np.ones(480), np.nan], RATE_HZ, "at 0.010 s is not a finite number"),
        (np.r_[np.inf, 1], RATE_HZ, "not a finite number"),
        (np.ones((10, 3)), RATE_HZ, "1, 2 or 4 channels, and this has 3"),
        (np.ones(160_001), 8000, "up to 20 s"),
        (np.ones(10), 50, "50 Hz"),
    ],
)
def test_unusable_audio_is_refused_by_name(tmp_path, samples, rate_hz, complaint):
    with pytest.raises(PresetError, match=rf"cab\.wav: .*({complaint})"):
        Ir(file=written(tmp_path / "cab.wav", samples, rate_hz))


def test_a_truncated_file_is_refused(tmp_path):
    path = written(tmp_path / "cab.wav", noise(-6, 1000))
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(PresetError, match=r"cab\.wav: The file is truncated"):
        Ir(file=path)


def test_a_missing_file_is_refused_at_its_line_of_the_preset(tmp_path):
    (tmp_path / "rig.yaml").write_text("chain:\n  - effect: ir\n    file: cab.wav\n")
    with pytest.raises(PresetError, match=r"rig\.yaml:3: .*cab\.wav"):
        Chain.load(tmp_path / "rig.yaml")


@settings(max_examples=25, deadline=None)
@given(st.dictionaries(st.integers(20, 479), st.integers(0, 255), max_size=6))
def test_a_file_with_bytes_changed_is_refused_or_plays_finite_audio(tmp_path_factory, changes):
    path = written(tmp_path_factory.mktemp("ir") / "cab.wav", noise(-6, 100))
    path.write_bytes(bytes(changes.get(at, byte) for at, byte in enumerate(path.read_bytes())))
    try:
        effect = Ir(file=path)
    except PresetError as error:
        assert "cab.wav" in str(error)
    else:
        assert 0 < np.abs(heard(effect)).max() < 100


def test_effects_are_equal_only_if_their_files_sound_the_same(tmp_path):
    effect = Ir(file=written(tmp_path / "a.wav", [1.0, 0.5]))
    assert effect == Ir(file=written(tmp_path / "b.wav", [1.0, 0.5]))
    assert effect != Ir(file=written(tmp_path / "a.wav", [1.0, 0.25]))
    assert effect != Ir(file=written(tmp_path / "a.wav", [1.0, 0.5], 44_100))


def test_a_pickled_chain_rings_on_without_its_file(tmp_path):
    path = written(tmp_path / "room.wav", booth(2).samples, 44_100)
    (tmp_path / "rig.yaml").write_text("chain: [{effect: ir, file: room.wav}]")
    chain, silence = Chain.load(tmp_path / "rig.yaml"), np.zeros((3000, 2))
    chain.process(noise(-6, (1001, 2)))
    saved = pickle.dumps(chain)
    path.unlink()
    assert difference_db(pickle.loads(saved).process(silence), chain.process(silence)) < -200
