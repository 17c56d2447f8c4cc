"""Harmonics of a high tone must not fold back into the audio band."""

import pytest

from analogfx import Fairchild, Flatline
from tests.spice import measure
from tests.support.signals import alias_db, tone


@pytest.mark.parametrize(
    "effect", [Fairchild(threshold=5), Flatline(sustain=8)], ids=lambda effect: effect.id
)
def test_aliases_of_a_loud_9100_hz_tone_are_80_db_down(effect):
    assert measure.alias_db(effect) < -80


def test_the_measure_finds_a_folded_third_harmonic_and_ignores_a_true_second():
    partials = [(9100, -10), (2 * 9100, -20), (3 * 9100, -100)]
    audio = sum(tone(freq_hz, level_db, 0.5, 48_000) for freq_hz, level_db in partials)
    assert alias_db(audio, 9100, 48_000) == pytest.approx(-90, abs=0.1)
