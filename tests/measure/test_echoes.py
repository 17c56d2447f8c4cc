"""A delay's echoes are no part of a response, an attack or a release."""

import numpy as np
import pytest

from analogfx import Delay, Flatline, Gain
from analogfx._measure.bench import Conditions
from analogfx._measure.subjects import Subject
from analogfx._measure.suite import measure_all
from analogfx._measure.summary import figures, notes

CONDITIONS = Conditions(rate_hz=16_000)


def measured(*effects):
    subject = Subject(preset="test", name="Test", effects=effects, varied=None)
    return measure_all([subject], CONDITIONS)[0]


def test_a_chain_with_a_delay_measures_as_its_dry_sound():
    echoing = measured(Delay(feedback=1, mix=0.5), Flatline())
    dry = measured(Gain(gain_db=20 * np.log10(0.5)), Flatline())
    assert echoing.response.gain_db == pytest.approx(dry.response.gain_db, abs=0.01)
    assert figures(echoing, CONDITIONS)[:-1] == figures(dry, CONDITIONS)[:-1]
    assert "Echoes are left out" in notes([echoing], CONDITIONS)[-1]


def test_with_no_dry_sound_the_first_echo_shows_the_tone_control():
    echo = measured(Delay(time_ms=2000, feedback=0.9, tone=0, mix=1))
    at_the_corner_db = np.interp(500, echo.response.freq_hz, echo.response.gain_db)
    assert at_the_corner_db == pytest.approx(-3.01, abs=0.05)
    assert figures(echo, CONDITIONS)[1:5] == ["+0.0 dB", "-", "-", "<0.001%"]


def test_a_bypassed_delay_changes_nothing_and_needs_no_note():
    bypassed = measured(Delay(bypass=True))
    assert bypassed.response.gain_db == pytest.approx(0, abs=0.001)
    assert len(notes([bypassed], CONDITIONS)) == 1
