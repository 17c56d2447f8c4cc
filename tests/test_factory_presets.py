"""Each factory preset does its job at the input level that it asks for."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import butter, resample_poly, sosfilt

from analogfx import Chain, Flatline
from analogfx._chain import Processor
from analogfx._host.playback.phrase import guitar_phrase
from analogfx._presets import load_preset
from tests.support.signals import (
    difference_db,
    from_db,
    harmonic_db,
    level_db,
    noise,
    peak_db,
    response_db,
    rms_db,
    stereo,
    times_s,
    tone,
)
from tests.support.speech import VOICES, loudness_lufs, speech

ROOT = Path(__file__).parent.parent
PATHS = {path.stem: path for path in sorted(ROOT.glob("presets/*.yaml"))}
RATE_HZ = 48_000


def notes(freq_hz, partials, decay_s):
    """Four notes of unequal strength, whose partials fall by 6 dB an octave."""
    wave = sum(tone(n * freq_hz, 0, 0.5, RATE_HZ) / n for n in range(1, partials + 1))
    time_s = times_s(0.5, RATE_HZ)
    note = wave * np.exp(-time_s / decay_s) * (1 - np.exp(-time_s / 0.005))
    return np.concatenate([force * note for force in (0.5, 1, 0.3, 0.7)])


@cache
def guitar():
    return guitar_phrase(RATE_HZ)[: 4 * RATE_HZ].ravel()


def bass():
    return notes(55, partials=12, decay_s=0.5)


def voice():
    return notes(190, partials=20, decay_s=0.15)


def drums():
    time_s = times_s(0.25, RATE_HZ)
    kick = tone(60, 0, 0.25, RATE_HZ) * np.exp(-time_s / 0.1)
    snare = (tone(200, -6, 0.25, RATE_HZ) + noise(-6, len(time_s))) * np.exp(-time_s / 0.08)
    return np.tile(np.concatenate([kick, snare]), 4)


def mix():
    centre = drums() + bass() / 2
    return stereo(centre + voice() / 2, centre + guitar()[: len(centre)])


SOURCES = {
    "bass": bass,
    "captured-flatline": guitar,
    "channel-strip": voice,
    "drum-bus": drums,
    "guitar-clean": guitar,
    "guitar-sustain": guitar,
    "low-end-trick": bass,
    "master-mid-side": mix,
    "mix-glue": mix,
    "podcast": voice,
    "vocal": voice,
}
FINISHERS = ["broadcast", "call"]
RIGS = ["clean", "crunch", "lead", "fuzz", "wah", "ambient"]
"""These two groups set the level. The rest keep it."""

every_preset = pytest.mark.parametrize("name", PATHS)
level_keepers = pytest.mark.parametrize("name", sorted(PATHS.keys() - {*FINISHERS, *RIGS}))
finishers = pytest.mark.parametrize("name", FINISHERS)


def expected_peak_db(name):
    return round(load_preset(PATHS[name]).input_peak_db)


def play(name, over_db=0):
    """The preset's kind of source, its output, and each effect's most gain reduction."""
    dry = SOURCES[name]()
    dry = dry * from_db(expected_peak_db(name) + over_db - peak_db(dry))
    chain = Processor(load_preset(PATHS[name]).effects, RATE_HZ, channels=dry.ndim)
    return dry, chain.process(dry).reshape(dry.shape), chain.take_peak_reduction_db()


def loudness_db(audio):
    """The level without the deepest bass, which counts for little in ITU-R BS.1770 too."""
    return rms_db(sosfilt(butter(2, 60, "highpass", fs=RATE_HZ, output="sos"), audio, axis=0))


@level_keepers
def test_a_preset_keeps_the_loudness_within_3_db(name):
    dry, wet, _ = play(name)
    assert loudness_db(wet) == pytest.approx(loudness_db(dry), abs=3)


@level_keepers
def test_each_compressor_works_but_does_not_crush(name):
    _, _, reductions_db = play(name)
    reductions_db.pop("gate", None)
    assert reductions_db or name == "low-end-trick"
    assert all(1 < reduction_db < 15 for reduction_db in reductions_db.values()), reductions_db


@level_keepers
def test_input_6_db_too_hot_does_not_clip(name):
    _, wet, _ = play(name, over_db=6)
    assert peak_db(wet) < 0


@every_preset
def test_silence_stays_silent(name):
    assert peak_db(Chain.load(PATHS[name], RATE_HZ).process(np.zeros((4800, 2)))) < -100


@every_preset
def test_a_preset_is_described(name):
    assert load_preset(PATHS[name]).description


@every_preset
def test_no_midi_controller_can_add_40_db_of_gain(name):
    midi = load_preset(PATHS[name]).midi
    assert midi[80] == "bypass"
    assert not [target for target in midi.values() if target.endswith("_db")]


def test_the_channel_strip_holds_all_three_circuits():
    effects = load_preset(PATHS["channel-strip"]).effects
    assert {type(effect).__name__ for effect in effects} == {"Flatline", "Pultec", "Fairchild"}


def test_the_example_capture_says_what_it_is_and_matches_the_circuit_it_was_made_from():
    assert "not from hardware" in load_preset(PATHS["captured-flatline"]).description
    dry, wet, _ = play("captured-flatline")
    circuit = Chain([Flatline(sustain=8, output_db=-13)], RATE_HZ, channels=1)
    late = circuit.latency_frames
    esr = 10 ** (difference_db(wet[:-late], circuit.process(dry)[late:]) / 10)
    assert esr < 0.017  # what Eichas and Zoelzer reached on a guitar, with the real pedal


def test_the_low_end_trick_lifts_the_bass_and_dips_the_low_mids():
    impulse = np.r_[0.1, np.zeros(RATE_HZ // 2)]
    response = Chain.load(PATHS["low-end-trick"], RATE_HZ, channels=1).process(impulse)
    bass_db, low_mid_db, treble_db = response_db(response, [40, 400, 8000], RATE_HZ)
    assert bass_db - 3 > treble_db > low_mid_db + 3


def test_the_podcast_turns_a_room_down_once_the_speaker_stops():
    room = noise(-45, RATE_HZ)
    chain = Chain.load(PATHS["podcast"], RATE_HZ, channels=1)
    chain.process(tone(200, -24, 0.1, RATE_HZ))
    assert chain.gain_reduction_db["gate"] < 0.1
    chain.process(room)
    assert chain.gain_reduction_db["gate"] > 10


def test_the_mid_side_master_widens_a_loud_passage():
    mid, side = tone(500, -9, 0.5, RATE_HZ), tone(800, -21, 0.5, RATE_HZ)
    chain = Chain.load(PATHS["master-mid-side"], RATE_HZ)
    left = chain.process(stereo(mid + side, mid - side))[RATE_HZ // 4 :, 0]
    assert level_db(left, 500, RATE_HZ) - level_db(left, 800, RATE_HZ) < 12 - 1


def finish(name, dry, rate_hz=RATE_HZ):
    return Chain.load(PATHS[name], rate_hz, channels=dry.ndim).process(dry).reshape(dry.shape)


@pytest.mark.linux
@finishers
@pytest.mark.parametrize(
    ("voice", "input_peak_db", "seconds", "channels", "rate_hz"),
    [
        (VOICES[0], -32, 5, 1, 48_000),
        (VOICES[0], -1, 5, 2, 44_100),
        (VOICES[1], -32, 5, 2, 16_000),
        (VOICES[1], -12, 5, 1, 96_000),
        (VOICES[2], -1, 5, 1, 22_050),
        (VOICES[3], -22, 20, 1, 16_000),
    ],
)
def test_any_voice_is_finished_at_minus_16_lufs_with_quiet_pauses(
    name, voice, input_peak_db, seconds, channels, rate_hz
):
    dry = np.pad(speech(seconds, rate_hz, peak_db=input_peak_db, voice=voice), (0, rate_hz))
    dry += np.random.default_rng(0).normal(0, from_db(input_peak_db - 48), len(dry))
    wet = finish(name, dry if channels == 1 else stereo(dry, dry), rate_hz)
    assert loudness_lufs(wet, rate_hz) == pytest.approx(-16, abs=1.5)
    assert peak_db(resample_poly(wet, 8, 1)) < -1
    assert rms_db(wet[-rate_hz // 2 :]) < -50


@pytest.mark.linux
@finishers
def test_a_finisher_works_the_fairchild_even_from_a_quiet_microphone(name):
    chain = Processor(load_preset(PATHS[name]).effects, 16_000, channels=1)
    chain.process(speech(3, 16_000, peak_db=-32))
    assert 1 < chain.take_peak_reduction_db()["fairchild"] < 15


@finishers
def test_a_finisher_distorts_a_full_scale_tone_by_under_2_percent(name):
    wet = finish(name, tone(200, -1, 4, RATE_HZ))[-RATE_HZ:]
    harmonics = [from_db(harmonic_db(wet, 200, order, RATE_HZ)) for order in range(2, 20)]
    assert np.linalg.norm(harmonics) < 0.02


@pytest.mark.parametrize("rate_hz", [8000, 16_000, 44_100, 48_000, 96_000])
def test_call_delays_by_under_25_ms(rate_hz):
    assert Chain.load(PATHS["call"], rate_hz, channels=1).latency_frames < 0.025 * rate_hz
