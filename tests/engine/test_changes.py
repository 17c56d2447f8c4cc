"""No change of a control clicks, and each ends where a new chain would be."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from analogfx import Chain
from analogfx._effects import controls_of, with_value
from analogfx._effects.controls import Switch
from tests.support.effects import PEDALS, WORKING, bursts, by_id
from tests.support.signals import difference_db, peak_db, tone

RATE_HZ = 48_000
LEVEL_DB = -18


def moves():
    """Each control from end to end, both ways. Levels move by 12 dB, to stay out of clipping."""
    for effect in (*WORKING, *PEDALS):
        for name, control in controls_of(effect).items():
            ends = (control.at(0), control.at(1))
            if name.rpartition(".")[2] in ("input_db", "output_db", "gain_db"):
                ends = (-12, 0)
            if control.is_playable and ends[0] != ends[1]:
                for start, end in (ends, ends[::-1]):
                    yield pytest.param(
                        with_value(effect, name, start), name, end, id=f"{effect.id}.{name}={end}"
                    )


@pytest.mark.parametrize(("effect", "name", "value"), list(moves()))
def test_a_change_under_a_220_hz_tone_stays_60_db_down_above_5_khz(effect, name, value):
    dry = np.outer(tone(220, LEVEL_DB, 0.5, RATE_HZ), [1, 0.5])
    chain, moment = Chain([effect]), 12_055  # on a crest
    before = chain.process(dry[:moment])
    chain.set(f"{effect.id}.{name}", value)
    wet = np.concatenate([before, chain.process(dry[moment:])])

    treble = sosfilt(butter(8, 5000, "high", fs=RATE_HZ, output="sos"), wet, axis=0)
    harmonics_db = max(peak_db(treble[moment - 1000 : moment]), peak_db(treble[-1000:]))
    assert peak_db(treble[moment:]) < max(LEVEL_DB - 60, harmonics_db + 6)


@pytest.mark.parametrize("effect", [*WORKING, *PEDALS], ids=by_id)
def test_after_every_control_has_moved_the_sound_is_that_of_a_new_chain(effect):
    chain = Chain([effect])
    for name, control in controls_of(effect).items():
        if control.is_playable and not (name == "bypass" or name.startswith("second")):
            position = 0.3 if isinstance(control, Switch) else 0.55
            chain.set(f"{effect.id}.{name}", control.at(position))
    chain.process(np.zeros((RATE_HZ // 2, 2)))
    fresh = Chain(chain.effects)
    fresh.process(np.zeros((RATE_HZ // 2, 2)))
    assert chain.effects != (effect,)
    # Not identical: the Flatline's C3 has leaked at another pace while its size was gliding.
    assert difference_db(chain.process(bursts(0.2)), fresh.process(bursts(0.2))) < -60


@pytest.mark.parametrize("effect", [*WORKING, *PEDALS], ids=by_id)
def test_bypass_is_exact_and_adds_no_latency_but_an_effects_own(effect):
    chain, audio = Chain([effect]), bursts(0.2)
    ringing = np.zeros((chain.tail_frames, 2))
    chain.set(f"{effect.id}.bypass", True)
    chain.process(ringing)
    late = {"limiter": 144, "denoise": 864}.get(effect.id, 0)
    np.testing.assert_array_equal(chain.process(audio)[4800:], audio[4800 - late : -late or None])
    assert chain.latency_frames == late
    assert not any(chain.gain_reduction_db.values())
