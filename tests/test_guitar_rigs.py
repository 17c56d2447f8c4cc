"""The factory's guitar rigs can follow one another in a set, whatever is played into them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from analogfx import Cabinet, Chain
from analogfx._host.playback.phrase import guitar_phrase
from analogfx._presets import load_preset
from tests.support.signals import from_db, harmonic_db, level_db, noise, peak_db, tone
from tests.support.speech import loudness_lufs
from tests.test_factory_presets import PATHS, RATE_HZ, RIGS

every_rig = pytest.mark.parametrize("name", RIGS)


@cache
def effects_of(name):
    return load_preset(PATHS[name]).effects


@cache
def chord_and_solo():
    return guitar_phrase(RATE_HZ)[5 * RATE_HZ : 8 * RATE_HZ]


def play(effects, dry):
    return Chain(effects, RATE_HZ, channels=1, output_channels=2).process(dry)


@pytest.mark.parametrize("input_peak_db", [-12, pytest.param(0, marks=pytest.mark.slow)])
def test_the_rigs_are_equally_loud_within_2_lu(input_peak_db):
    dry = chord_and_solo() * from_db(input_peak_db - peak_db(chord_and_solo()))
    levels_lufs = [loudness_lufs(play(effects_of(name), dry), RATE_HZ) for name in RIGS]
    assert np.ptp(levels_lufs) < 2, levels_lufs


@every_rig
def test_no_input_clips_a_rig(name):
    at_the_cabinets_thump = np.sign(tone(160, 0, 0.2, RATE_HZ))
    dry = np.r_[at_the_cabinets_thump, noise(20, 2400), 10 * at_the_cabinets_thump, np.zeros(4800)]
    assert peak_db(play(effects_of(name), dry)) < -1


@every_rig
def test_a_rig_has_a_cabinet_and_delays_by_under_a_millisecond(name):
    assert any(isinstance(effect, Cabinet) for effect in effects_of(name))
    assert Chain(effects_of(name), RATE_HZ, channels=1).latency_frames < RATE_HZ / 1000


def before_the_cabinet(effects, dry):
    ids = [effect.id for effect in effects]
    return play(effects[: ids.index("cabinet")], dry)[len(dry) // 2 :, 0]


@every_rig
def test_only_clean_and_ambient_leave_a_note_undistorted(name):
    wet = before_the_cabinet(effects_of(name), tone(440, -18, 0.3, RATE_HZ))
    thd = np.linalg.norm([from_db(harmonic_db(wet, 440, n, RATE_HZ)) for n in range(2, 10)])
    assert thd < 0.03 if name in ("clean", "ambient") else thd > 0.1


def test_the_expression_pedal_sweeps_the_wah_through_the_distortion_after_it():
    assert load_preset(PATHS["wah"]).midi[11] == "wah.pedal"
    dry = tone(440, -24, 0.2, RATE_HZ) + tone(1870, -24, 0.2, RATE_HZ)

    def tilt_db(pedal):
        rig = [replace(e, pedal=pedal) if e.id == "wah" else e for e in effects_of("wah")]
        wet = before_the_cabinet(rig, dry)
        return level_db(wet, 1870, RATE_HZ) - level_db(wet, 440, RATE_HZ)

    assert tilt_db(10) - tilt_db(0) > 20
