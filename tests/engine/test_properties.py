"""What holds for any settings, rate, channels and blocks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx import Chain, Fairchild, Flatline, Pultec
from analogfx._effects import controls_of, with_value
from tests.support.effects import EVERY_KIND, bursts, by_id
from tests.support.signals import difference_db, from_db, peak_db, tone

FRAMES = 1500
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)
positions = st.floats(0, 1)
rates_hz = st.sampled_from([8_000, 44_100, 48_000, 96_000, 384_000])
channels = st.integers(1, 8)


@st.composite
def effects(draw):
    effect = draw(st.sampled_from(EVERY_KIND))
    for name, control in controls_of(effect).items():
        if draw(st.booleans()):
            effect = with_value(effect, name, control.at(draw(positions)))
    return effect


@st.composite
def performances(draw):
    """An effect, and by frame the controls that are moved while it plays."""
    effect = draw(effects())
    controls = {n: c for n, c in controls_of(effect).items() if c.is_playable}
    move = st.tuples(st.sampled_from(list(controls)), positions)
    moves = draw(st.dictionaries(st.integers(0, FRAMES - 1), move, max_size=5))
    return effect, {at: (f"{effect.id}.{n}", controls[n].at(p)) for at, (n, p) in moves.items()}


def play(chain, audio, moves, cuts):
    starts = sorted({0, *moves, *cuts})
    blocks = []
    for start, block in zip(starts, np.split(audio, starts[1:]), strict=True):
        if start in moves:
            chain.set(*moves[start])
        blocks.append(chain.process(block))
    return np.concatenate(blocks)


@seeded
@given(performances(), rates_hz, channels, st.sets(st.integers(0, FRAMES), max_size=30))
def test_any_performance_is_finite_and_the_same_in_any_blocks(performance, rate_hz, count, cuts):
    effect, moves = performance
    audio = bursts(FRAMES / rate_hz, rate_hz, count)
    whole, split = (play(Chain([effect], rate_hz, count), audio, moves, c) for c in ((), cuts))
    assert np.isfinite(whole).all()
    np.testing.assert_array_equal(split, whole)


@seeded
@given(effects(), rates_hz, channels)
def test_silence_stays_silent_at_any_settings(effect, rate_hz, count):
    assert peak_db(Chain([effect], rate_hz, count).process(np.zeros((FRAMES, count)))) < -100


@pytest.mark.parametrize("level_db", [-90, -110, -130, -160])
@pytest.mark.parametrize("effect", [Fairchild(), Pultec(amplifier="tube"), Flatline()], ids=by_id)
def test_a_circuit_is_linear_however_faint_the_signal(effect, level_db):
    def gain(level_db):
        dry = tone(440, level_db, 0.3, 48_000)
        return Chain([effect], 48_000, 1).process(dry)[4800:] / from_db(level_db)

    assert difference_db(gain(level_db), gain(-70)) < -45
