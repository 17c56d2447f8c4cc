"""`denoise` with `method: rnnoise`, on the real library."""

import ctypes
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import correlate, lfilter

from analogfx import Chain, Delay, Denoise, PresetError
from analogfx._chain import Processor
from analogfx._host.engine import Engine, Wiring
from analogfx._models import rnnoise
from tests.support.command import command
from tests.support.effects import bursts
from tests.support.engine import drive
from tests.support.signals import difference_db, from_db, noise, rms_db, times_s

RNNOISE = Denoise(method="rnnoise", reduction_db=40)
LIBRARY = next(rnnoise._candidates())


def vowel(seconds, rate_hz):
    """An "ah" that glides down from 140 Hz, with Peterson and Barney's formants."""
    turns = 2 * np.pi * np.cumsum(140 - 40 * times_s(seconds, rate_hz)) / rate_hz
    audio = sum(np.sin(k * turns) / k for k in range(1, 26))
    for formant_hz in (730, 1090, 2440):
        pole = np.exp((-np.pi * 100 + 2j * np.pi * formant_hz) / rate_hz)
        audio = lfilter([1], np.poly([pole, pole.conjugate()]), audio)
    return 0.3 * audio / np.abs(audio).max()


def lined_up(effect, dry, rate_hz=48_000):
    chain = Chain([effect], rate_hz, 1)
    return chain.process(np.r_[dry, np.zeros(chain.latency_frames)])[chain.latency_frames :]


def test_it_gives_what_the_library_gives_when_called_directly():
    dry = (vowel(0.3, 48_000) + noise(-30, 14_400)).astype(np.float32)
    library = ctypes.CDLL(LIBRARY)
    state = ctypes.create_string_buffer(library.rnnoise_get_size())
    library.rnnoise_init(state, None)
    highpass_poles = np.float32([1, -1.99599, 0.996]).astype(float)
    frames = lfilter(highpass_poles, np.poly([1 - 2 * np.pi * 3 / 48_000] * 2), 32768.0 * dry)
    frames = frames.astype(np.float32).reshape(-1, 480)
    for frame in frames:
        library.rnnoise_process_frame(state, frame.ctypes, frame.ctypes)
    expected = 0.99 * frames.ravel()[960:] / 32768 + 0.01 * dry[:-960]
    assert difference_db(lined_up(RNNOISE, dry)[:-960], expected) < -50


@pytest.mark.parametrize("rate_hz", [8_000, 22_050, 44_100, 48_000, 96_000, 384_000])
def test_a_vowel_comes_through_as_late_as_is_reported(rate_hz):
    dry = vowel(0.4, rate_hz)
    wet = lined_up(RNNOISE, dry, rate_hz)
    lag = np.argmax(correlate(wet, dry)) - (len(dry) - 1)
    assert abs(lag) <= rate_hz // 48_001  # what is left of the high-pass turns the phase a little
    assert difference_db(wet, dry) < -12


@pytest.mark.parametrize(("rate_hz", "frames"), [(48_000, 1439), (44_100, 1386)])
def test_the_latency_is_three_frames_of_the_library_and_the_conversion(rate_hz, frames):
    assert Chain([RNNOISE], rate_hz).latency_frames == frames


@pytest.mark.parametrize("reduction_db", [6, 20])
def test_changing_noise_falls_by_reduction_db_and_no_more(reduction_db):
    dry = noise(-30, 48_000) * (1.2 + np.sign(np.sin(2 * np.pi * 3 * times_s(1, 48_000))))
    wet = lined_up(replace(RNNOISE, reduction_db=reduction_db), dry)
    assert rms_db(dry[24_000:]) - rms_db(wet[24_000:]) == pytest.approx(reduction_db, abs=1)


def test_no_reduction_changes_no_sample():
    dry = bursts(0.1, 44_100, 1)[:, 0]
    np.testing.assert_array_equal(lined_up(replace(RNNOISE, reduction_db=0), dry, 44_100), dry)


@pytest.mark.parametrize("rate_hz", [44_100, 48_000])
def test_each_of_eight_channels_is_as_if_alone_in_any_blocks_and_while_the_knob_moves(rate_hz):
    def play(audio, block):
        chain = Chain([RNNOISE], rate_hz, audio.shape[1])
        before = chain.process(audio[:1501])
        chain.set("denoise.reduction_db", 10)
        after = [chain.process(audio[at : at + block]) for at in range(1501, len(audio), block)]
        return np.concatenate([before, *after])

    dry = bursts(0.1, rate_hz, 8)
    alone = np.hstack([play(dry[:, [channel]], len(dry)) for channel in range(8)])
    assert np.abs(alone).max(axis=0).min() > from_db(-30)
    np.testing.assert_array_equal(play(dry, 7), alone)


def test_samples_that_are_not_audio_are_forgotten():
    clean = vowel(1.5, 48_000)
    spoiled = clean.copy()
    spoiled[1000:1004] = np.nan, np.inf, -1e38, 9000
    wet = lined_up(RNNOISE, spoiled)
    assert np.isfinite(wet).all()
    late = slice(-12_000, -2_000)
    assert rms_db(wet[late]) == pytest.approx(rms_db(lined_up(RNNOISE, clean)[late]), abs=1)


def test_a_pickle_plays_on_in_another_process_which_imports_no_more_than_the_library():
    chain, dry = Chain([RNNOISE], 44_100), bursts(0.1, 44_100)
    chain.process(dry)
    program = """import pickle, sys
chain, dry = pickle.load(sys.stdin.buffer)
sys.stdout.buffer.write(chain.process(dry).tobytes())
assert "pyrnnoise" not in sys.modules"""
    wet = subprocess.check_output([sys.executable, "-c", program], input=pickle.dumps((chain, dry)))
    assert wet == chain.process(dry).tobytes()


@pytest.mark.parametrize("other", [{"fingerprint": 1}, {"state_bytes": 100_000}], ids=str)
def test_a_pickle_from_another_build_of_the_library_opens(other, monkeypatch):
    dry, found = vowel(0.2, 32_000), rnnoise.library()
    with monkeypatch.context() as patch:
        patch.setattr(rnnoise, "library", lambda: found._replace(**other))
        chain = Chain([RNNOISE], 32_000, 1)
        chain.process(dry)
        saved = pickle.dumps(chain)
        del chain
    assert rms_db(pickle.loads(saved).process(dry)) == pytest.approx(rms_db(dry), abs=3)


@pytest.mark.parametrize("order", [1, -1], ids=["to stereo", "to mono"])
def test_it_plays_on_through_an_edit_that_gives_or_takes_a_channel(order):
    mono, wide = [RNNOISE], [Delay(mix=0), RNNOISE]
    old, new = (Processor(each, 48_000, 1, 2) for each in (mono, wide)[::order])
    dry, wiring = vowel(0.3, 48_000), Wiring((0,), 2)
    expected = drive(Engine(Processor(mono, 48_000, 1, 2), wiring), dry)
    engine = Engine(old, wiring)
    drive(engine, dry[:7_000])
    new.descend_from(old)
    engine.replace(new)
    # A network that had started afresh would still differ after the crossfade.
    assert difference_db(drive(engine, dry[7_000:])[-2_400:], expected[-2_400:]) < -50


def test_the_method_cannot_change_in_a_running_chain():
    with pytest.raises(PresetError, match="changes the latency"):
        Chain([Denoise()]).set("denoise.method", "rnnoise")


@pytest.fixture
def system_has(monkeypatch):
    """Hides the extra, and names the system's library."""
    monkeypatch.setattr(rnnoise, "find_spec", lambda name: None)
    monkeypatch.setattr(rnnoise, "library", rnnoise.library.__wrapped__)
    return lambda path: monkeypatch.setattr("ctypes.util.find_library", {"rnnoise": path}.get)


def test_the_system_s_library_serves_without_the_extra(system_has):
    system_has(LIBRARY)
    assert Chain([RNNOISE], 24_000, 1).process(vowel(0.1, 24_000)).any()


@pytest.mark.parametrize(
    ("path", "fault"), [(None, ""), ("libm.so.6", "will not do"), ("./gone.so", "will not do")]
)
def test_without_the_library_it_says_how_to_get_it(system_has, path, fault):
    system_has(path)
    with pytest.raises(PresetError, match=f"needs the RNNoise library.*{fault}.*pip install"):
        Chain([RNNOISE], 12_000)
    assert Chain([Denoise()]).latency_frames > 0


def test_check_says_that_a_preset_lacks_the_library(system_has, tmp_path):
    system_has(None)
    preset = tmp_path / "voice.yaml"
    preset.write_text("chain: [{effect: denoise, method: rnnoise}]")
    result = command("check", preset)
    assert result.exit_code == 2
    assert "voice.yaml: method: rnnoise needs the RNNoise library" in result.output
