"""What the tuner shows for strings whose pitch is known from how they were made."""

import numpy as np
import pytest

from analogfx._tuner import Note
from analogfx._tuner.needle import Needle
from analogfx._tuner.notes import cents_between
from analogfx._tuner.partials import WINDOW_S
from analogfx._tuner.pitch import find_pitch_hz
from analogfx._tuner.tuner import HOP_S
from tests.support.strings import hum, noise, pitch_hz, string

RATE_HZ = 16_000
B0, E2, E6 = 23, 40, 88


def shown_hz(audio, rate_hz=RATE_HZ, from_s=HOP_S):
    """At each hop, with silence before the audio."""
    frames, needle = round(WINDOW_S * rate_hz), Needle()
    audio = np.concatenate([np.zeros(frames), audio])
    starts = range(round(from_s * rate_hz), len(audio) - frames + 1, round(HOP_S * rate_hz))
    return [needle.follow(find_pitch_hz(audio[n : n + frames], rate_hz)) for n in starts]


def error_cents(hz, audio, rate_hz=RATE_HZ):
    return abs(cents_between(hz, shown_hz(audio, rate_hz, from_s=0.42)[-1]))


@pytest.mark.parametrize("midi_note", range(B0, E6 + 1))
def test_each_note_is_within_a_cent_in_half_a_second_through_hum_and_hiss(midi_note):
    hz = pitch_hz(midi_note, cents=midi_note * 37 % 81 - 40)
    fundamental, stiffness = (0, 0, 0.05, 1)[midi_note % 4], (0, 1e-4, 4e-4)[midi_note % 3]
    dirt = hum((50, 60)[midi_note % 5 % 2], -20, RATE_HZ) + noise(-20, RATE_HZ, seed=midi_note)
    assert error_cents(hz, string(hz, RATE_HZ, 0.5, fundamental, stiffness) + dirt) < 1


@pytest.mark.parametrize("rate_hz", [8000, 44_100, 192_000])
@pytest.mark.parametrize("midi_note", [B0, E6])
def test_the_rate_does_not_matter(rate_hz, midi_note):
    hz = pitch_hz(midi_note, 7)
    assert error_cents(hz, string(hz, rate_hz, partials=4), rate_hz) < 1


@pytest.mark.parametrize("hz", [50, 60, 100, 120])
def test_a_string_is_followed_through_the_pitch_of_the_mains(hz):
    assert error_cents(hz, string(hz, RATE_HZ)) < 1


def test_a_power_chord_reads_as_its_root_and_not_an_octave_under():
    root_hz = pitch_hz(E2)
    assert error_cents(root_hz, string(root_hz, RATE_HZ) + string(1.5 * root_hz, RATE_HZ)) < 1


def test_two_notes_a_fourth_apart_read_as_no_note_under_them():
    assert shown_hz(string(104, RATE_HZ) + string(104 * 4 / 3, RATE_HZ), from_s=0.36)[-1] is None


def test_a_pure_note_an_octave_over_the_hum_keeps_its_octave():
    assert error_cents(99.5, string(99.5, RATE_HZ, partials=1) + hum(50, -20, RATE_HZ)) < 50


@pytest.mark.parametrize(
    "audio",
    [
        pytest.param(hum(50, 0, RATE_HZ, 1) + noise(0, RATE_HZ, 1, 1), id="hum-and-rumble"),
        pytest.param(np.zeros(RATE_HZ), id="silence"),
        pytest.param(np.full(RATE_HZ, 0.3), id="offset"),
        pytest.param(hum(50.1, 0, RATE_HZ, 1), id="hum"),
        pytest.param(hum(60, -20, RATE_HZ, 1, (1,)) + noise(-20, RATE_HZ, 1), id="hum-and-hiss"),
        pytest.param(hum(60, -20, RATE_HZ, 1, (2, 4, 6)), id="rectified-hum"),
        *(pytest.param(noise(0, RATE_HZ, 1, slope), id=f"noise-{slope}") for slope in (0, 0.5, 1)),
    ],
)
def test_nothing_is_shown_without_a_string(audio):
    assert set(shown_hz(audio)) == {None}


def test_the_needle_keeps_still_and_lets_go_when_the_string_is_damped():
    hz = pitch_hz(E2, 3)
    audio = np.pad(string(hz, RATE_HZ, 1.5), (0, RATE_HZ)) + noise(-25, RATE_HZ, 2.5)
    shown = shown_hz(audio)
    held = [cents_between(hz, each) for each in shown[round(0.5 / HOP_S) : round(1.5 / HOP_S)]]
    assert np.ptp(held) < 0.3
    assert shown[-1] is None


@pytest.mark.parametrize(
    ("hz", "reference_hz", "line"),
    [
        (82.574, 440, "E2 +3.5 cents 82.57 Hz"),
        (261.625, 440, "C4 +0.0 cents 261.62 Hz"),
        (440, 442, "A4 -7.9 cents 440.00 Hz"),
        (30.868, 440, "B0 +0.0 cents 30.87 Hz"),
    ],
)
def test_a_pitch_is_named_in_equal_temperament(hz, reference_hz, line):
    assert str(Note.nearest(hz, reference_hz)) == line
