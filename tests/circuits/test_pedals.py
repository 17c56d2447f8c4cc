"""The seven pedals: beside ngspice, and as a player meets them."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from analogfx import Chain, Wah
from analogfx._effects import faceplate_of, name_of
from analogfx._host.playback.phrase import guitar_phrase
from tests.spice import cases, measure
from tests.support.command import command
from tests.support.effects import bursts, by_id
from tests.support.signals import alias_db, difference_db, peak_db, response_db, rms_db, tone

RATE_HZ = 48_000
LIMITS_DB = {
    "treble_booster": -65,
    "germanium_fuzz": -36,
    "wah": -62,
    "tube_preamp": -54,
    "distortion": -46,
    "overdrive": -60,
    "sustain_fuzz": -40,
}
MOST_ALIASING_DB = {1319: -55, 4186: -40}
"""By pitch: a guitar's highest note, and the top of a pickup's band."""

GAIN_UP = [replace(case.effect, oversample="auto") for case in cases.PEDALS_GAIN_UP]
AT_DEFAULTS = [type(effect)() for effect in GAIN_UP]


@cache
def guitar():
    """The demo's strummed bar, with its bend."""
    return guitar_phrase(RATE_HZ)[5 * RATE_HZ : 13 * RATE_HZ // 2]


def aliasing_db(effect, freq_hz):
    wet = measure.process(effect, tone(freq_hz, -10, 0.6, RATE_HZ), RATE_HZ)
    # Its bias is still drifting, which the measure would count.
    end = wet[-RATE_HZ // 5 :].astype(float)
    frames = np.arange(len(end))
    drift = np.polynomial.Polynomial.fit(frames, end, 2, w=np.hanning(len(end)) ** 2)
    return alias_db(end - drift(frames), freq_hz, RATE_HZ)


@pytest.mark.parametrize("case", cases.PEDALS, ids=str)
def test_a_swell_comes_out_as_in_spice(case):
    assert measure.difference_db(case) < LIMITS_DB[name_of(case.effect)]


@pytest.mark.parametrize("effect", AT_DEFAULTS, ids=by_id)
def test_at_its_defaults_a_pedal_is_about_as_loud_as_the_guitar_and_under_full_scale(effect):
    chain = Chain([replace(effect, oversample=2)], RATE_HZ, 1)
    assert rms_db(chain.process(guitar())) == pytest.approx(rms_db(guitar()), abs=6)
    hottest = guitar()[: RATE_HZ // 4] / np.abs(guitar()[: RATE_HZ // 4]).max()
    assert peak_db(chain.process(0.5 * hottest)) < 0


@pytest.mark.slow
@pytest.mark.parametrize("effect", GAIN_UP, ids=by_id)
def test_auto_oversampling_keeps_aliases_down_with_the_gain_up(effect):
    for freq_hz, most_db in MOST_ALIASING_DB.items():
        assert aliasing_db(effect, freq_hz) < most_db


def test_the_wahs_peak_rises_by_over_two_octaves_from_heel_to_toe():
    freqs_hz, impulse = np.geomspace(100, 8000, 200), np.r_[1e-3, np.zeros(4800)]
    responses = (measure.process(Wah(pedal=mark), impulse, RATE_HZ) for mark in (0, 5, 10))
    heel, half, toe = (freqs_hz[response_db(r, freqs_hz, RATE_HZ).argmax()] for r in responses)
    assert 300 < heel < half < toe < 3000
    assert toe > 4 * heel


@pytest.mark.parametrize("effect", AT_DEFAULTS, ids=by_id)
def test_a_copy_sounds_the_same_through_circuit(effect):
    Path("mine.yaml").write_text(command("circuit", "mine.cir", "--from", effect.id).stdout)
    copy, dry = Chain.load("mine.yaml"), bursts(0.03)
    assert not copy.effects[0].knobs, "the netlist's defaults are not the pedal's"
    np.testing.assert_array_equal(copy.process(dry), Chain([effect]).process(dry))


def test_a_changed_copy_sounds_different_and_is_never_overwritten():
    Path("mine.yaml").write_text(command("circuit", "mine.cir", "--from", "wah").stdout)
    changed = Path("mine.cir").read_text().replace("coil 500m", "coil 250m")
    Path("mine.cir").write_text(changed)
    dry = bursts(0.03)
    assert difference_db(Chain.load("mine.yaml").process(dry), Chain([Wah()]).process(dry)) > -20

    again = command("circuit", "mine.cir", "--from", "wah")
    assert (again.exit_code, again.stdout) == (2, "")
    assert "mine.cir exists" in again.stderr
    assert Path("mine.cir").read_text() == changed


def test_no_two_pedals_look_alike():
    faces = [faceplate_of(effect) for effect in AT_DEFAULTS]
    for looks in [face.accent.indexed for face in faces], [face.kind for face in faces]:
        assert len(set(looks)) == len(faces)


def test_no_netlist_is_read_until_a_pedal_plays():
    script = "import sys, analogfx; analogfx.Wah(pedal=3); print(*sys.modules)"
    root = Path(__file__).parents[2]
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert not {"numpy", "analogfx._models.netlist.text"} & set(modules)
