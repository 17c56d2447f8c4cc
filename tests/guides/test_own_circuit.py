"""The netlists and presets of docs/own-circuit.md do what it says."""

import re
from pathlib import Path

import pytest

from analogfx import Chain
from tests.guides.pages import blocks
from tests.support.netlists import circuit_of, difference_from_ngspice_db, played
from tests.support.signals import harmonic_db, level_db, tone

CLIPPER, BOOSTER, PEDAL = blocks("docs/own-circuit.md", "spice")
FIRST_PRESET, LAST_PRESET = blocks("docs/own-circuit.md", "yaml")
RATE_HZ = 192_000


def load(netlist, preset):
    Path("mine.cir").write_text(netlist)
    Path("mine.yaml").write_text(preset)
    return Chain.load("mine.yaml", channels=1)


@pytest.mark.linux
@pytest.mark.parametrize("netlist", [CLIPPER, BOOSTER, PEDAL], ids=["clipper", "booster", "pedal"])
def test_each_netlist_plays_as_in_spice(netlist):
    assert difference_from_ngspice_db(netlist) < -40


def test_two_diodes_clip_near_600_mv_and_one_clips_only_the_top():
    dry = tone(200, 10, 0.01, RATE_HZ)
    both = played(circuit_of(CLIPPER), dry)
    one = played(circuit_of(re.sub("D2.*\n", "", CLIPPER)), dry)
    assert [both.max(), -both.min(), one.max()] == pytest.approx(3 * [0.6], abs=0.03)
    assert one.min() < -3


def test_the_first_preset_clips_a_guitars_level():
    wet = load(CLIPPER, FIRST_PRESET).process(tone(200, -12, 0.05, 48_000))
    assert harmonic_db(wet, 200, 3, 48_000) > -20


@pytest.mark.parametrize("knob", ["drive", "tone", "volume"])
def test_each_knob_turns_a_quiet_high_note_up(knob):
    chain, levels_db = load(PEDAL, LAST_PRESET), []
    for mark in (1, 10):
        chain.set(f"mine.{knob}", mark)
        wet = chain.process(tone(4000, -60, 0.1, 48_000))
        levels_db.append(level_db(wet[-960:], 4000, 48_000))
    assert levels_db[1] > levels_db[0] + 6
