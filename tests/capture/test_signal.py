"""The test signal: what it holds, the command that writes it, and finding it again."""

import numpy as np
import pytest
import scipy.signal
import soundfile

from analogfx import Chain, Flatline
from analogfx._capture.signal.score import layout_at, make_signal, recognise
from tests.support.command import command

RATE_HZ = 48_000
SIGNAL = make_signal(RATE_HZ)
LAYOUT = layout_at(RATE_HZ)


def peak_db(audio):
    return 20 * np.log10(np.abs(audio).max())


def share_between(audio, low_hz, high_hz):
    power = np.abs(np.fft.rfft(audio)) ** 2
    hz = np.fft.rfftfreq(len(audio), 1 / RATE_HZ)
    return power[(low_hz <= hz) & (hz < high_hz)].sum() / power.sum()


def test_version_1_is_what_people_have_recorded():
    """Its product with fixed noise, as first published. A change to any part moves it."""
    noise = np.random.RandomState(1).uniform(-1, 1, len(SIGNAL))
    assert (LAYOUT.version, len(SIGNAL)) == (1, 33 * RATE_HZ)
    assert SIGNAL @ noise == pytest.approx(146.84247, abs=1e-4)


@pytest.mark.parametrize("rate_hz", [8000, 44_100, 96_000])
def test_it_comes_close_to_full_scale_and_no_further_at_any_rate(rate_hz):
    audio, layout = make_signal(rate_hz), layout_at(rate_hz)
    assert len(audio) == 33 * rate_hz
    assert np.abs(audio).max() < 0.998
    for part in (layout.steps[-1].frames, layout.modulated, layout.plucks, layout.drums):
        assert peak_db(audio[part]) > -0.5


def test_the_steps_are_1_khz_tones_from_minus_60_db_to_full_scale():
    levels_db = [step.level_db for step in LAYOUT.steps]
    assert (levels_db[0], levels_db[-1]) == pytest.approx((-60, 0), abs=0.11)
    for step in LAYOUT.steps:
        assert peak_db(SIGNAL[step.frames]) == pytest.approx(step.level_db, abs=0.01)
        assert share_between(SIGNAL[step.frames], 999, 1001) > 0.999


def test_the_sweep_gives_each_octave_the_same_energy():
    octaves_hz = 40 * 2 ** np.arange(9)
    shares = [share_between(SIGNAL[LAYOUT.sweep], hz, 2 * hz) for hz in octaves_hz]
    assert shares == pytest.approx([1 / np.log2(22_000 / 10)] * 9, rel=0.1)


def test_the_notes_reach_a_five_string_bass_and_the_drums_the_top_octave():
    assert share_between(SIGNAL[LAYOUT.plucks], 28, 33) > 0.02
    assert share_between(SIGNAL[LAYOUT.drums], 10_000, 20_000) > 0.002


def test_a_pedal_at_full_sustain_does_not_compress_the_sweep():
    pedal = Chain([Flatline(sustain=10)], RATE_HZ, 1)
    pedal.process(SIGNAL[: LAYOUT.sweep.stop])
    assert max(pedal.gain_reduction_db.values()) < 0.01
    pedal.process(SIGNAL[LAYOUT.sweep.stop : LAYOUT.steps[6].frames.stop])
    assert max(pedal.gain_reduction_db.values()) > 1


def test_a_quiet_tone_follows_the_loudest_step_for_over_two_seconds():
    assert LAYOUT.release.start == LAYOUT.steps[-1].frames.stop
    cycles = np.abs(SIGNAL[LAYOUT.release]).reshape(-1, 48).max(axis=1)
    assert len(cycles) > 2000
    assert 20 * np.log10(cycles) == pytest.approx(-46, abs=0.2)


@pytest.mark.parametrize(("up", "down", "gain"), [(1, 1, 1), (147, 160, -0.25), (2, 1, 0.5)])
@pytest.mark.parametrize("shift", [-9000, 12_345])
def test_it_is_found_resampled_scaled_and_shifted(up, down, gain, shift):
    rate_hz = RATE_HZ * up // down
    audio = np.roll(gain * scipy.signal.resample_poly(SIGNAL, up, down), shift)
    audio = np.r_[audio[: len(audio) + min(shift, 0)], np.zeros(max(shift, 0))]
    found = recognise(np.round(audio * 2**15) / 2**15, rate_hz)
    assert found.sweep.start == round(0.7 * rate_hz) + shift
    assert found.gain == pytest.approx(gain, rel=0.01)
    assert found.steps[-1].level_db == pytest.approx(20 * np.log10(abs(gain)), abs=0.2)


@pytest.mark.parametrize(
    "other",
    [
        lambda: np.zeros(0),
        lambda: np.zeros_like(SIGNAL),
        lambda: np.random.default_rng(0).normal(size=len(SIGNAL)),
        lambda: SIGNAL[::-1],
        lambda: SIGNAL[: 25 * RATE_HZ],
        lambda: np.r_[SIGNAL[2 * RATE_HZ :], np.zeros(5 * RATE_HZ)],
        lambda: Chain([Flatline(sustain=0)], RATE_HZ, 1).process(SIGNAL),
    ],
    ids=["empty", "silence", "noise", "backwards", "no end", "no start", "compressed"],
)
def test_other_audio_is_not_taken_for_it(other):
    assert recognise(other(), RATE_HZ) is None


@pytest.mark.parametrize(("name", "rate_hz"), [("a b.wav", 48_000), ("dry.flac", 44_100)])
def test_the_command_writes_it_in_24_bits_and_says_what_to_do_next(tmp_path, name, rate_hz):
    result = command("capture", "signal", "-o", tmp_path / name, "--rate", rate_hz)
    audio, file_rate_hz = soundfile.read(tmp_path / name)
    assert (result.exit_code, file_rate_hz) == (0, rate_hz)
    np.testing.assert_allclose(audio, make_signal(rate_hz), rtol=0, atol=2**-23)
    assert "headphones" in result.stdout
    assert "analogfx capture fit --pair" in result.stdout


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("mine.wav", 2, "never overwritten"),
        ("dry.mp3", 2, "lossy"),
        ("dry.txt", 2, 'cannot write ".txt"'),
        (".", 2, "name of a file"),
        ("absent/dry.wav", 1, "Cannot write it"),
    ],
)
def test_the_command_refuses_a_bad_path_and_touches_nothing(tmp_path, name, status, words):
    (tmp_path / "mine.wav").write_text("mine")
    result = command("capture", "signal", "-o", tmp_path / name)
    assert result.exit_code == status
    assert words in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.wav": "mine"}
