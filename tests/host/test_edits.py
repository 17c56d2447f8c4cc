"""An edit of the file that is playing keeps the state of the effects that it leaves."""

from dataclasses import replace

import numpy as np
import pytest

from analogfx import Chain, Delay, Fairchild
from analogfx._chain import Processor
from analogfx._host.engine import Engine
from analogfx._host.stagehand import Stagehand
from analogfx._ui import Status
from tests.support.effects import EVERY_KIND, PEDALS, by_id
from tests.support.engine import MONO, RATE_HZ, Rig, click_db, drive, held_builder, note, padded
from tests.support.signals import from_db, rms_db, tone

SLOW = "{effect: fairchild, threshold: 8, time_constant: 4}"
GAIN = "{effect: gain, gain_db: -6}"
UNITY = "{effect: gain, id: unity}"
DELAY = "{effect: delay, time_ms: 100, feedback: 0.5, mix: 0.5}"
WIDENER = "{effect: delay, mix: 0}"

# The peak is over a second old at the edit, so that no new chain can have heard it.
AFTER_A_PEAK = np.concatenate([tone(200, -3, 0.2, RATE_HZ), tone(200, -30, 1.3, RATE_HZ)])
MOMENT = 62_400


def envelope_db(wet):
    """For each cycle of the tone, and each channel. Before an effect's latency, it is -100 dB."""
    power = np.mean(np.square(wet, dtype=float).reshape(-1, 240, 2), axis=1)
    return 10 * np.log10(np.maximum(power, 1e-10))


@pytest.fixture(scope="module")
def held_down():
    """The slow Fairchild's output, had there been no edit."""
    chain = Chain([Fairchild(threshold=8, time_constant=4)], RATE_HZ, 1, 2)
    chain.process(np.zeros(960))
    wet = chain.process(AFTER_A_PEAK)[MOMENT:]
    assert rms_db(wet) < rms_db(AFTER_A_PEAK[MOMENT:]) - 4
    return wet


@pytest.mark.parametrize(
    ("before", "after", "change_db"),
    [
        (SLOW, f"{SLOW}, {GAIN}", -6),
        (f"{UNITY}, {SLOW}", SLOW, 0),
        (f"{UNITY}, {SLOW}", f"{SLOW}, {UNITY}", 0),
        (SLOW, f"{UNITY}, {SLOW.replace('{', '{id: renamed, ')}", 0),
        (SLOW, f"{WIDENER}, {SLOW}", 0),
        (f"{WIDENER}, {SLOW}", SLOW, 0),
    ],
    ids=["add", "remove", "move", "rename", "to stereo", "to mono"],
)
def test_a_slow_fairchild_goes_on_holding_a_peak_down(held_down, before, after, change_db):
    rig = Rig(before)
    wet = rig.perform(AFTER_A_PEAK, {MOMENT + 60: lambda: rig.rewrite(after)})
    changes_db = envelope_db(wet[MOMENT:]) - envelope_db(held_down)
    assert change_db - 0.3 < changes_db.min() <= changes_db.max() < 0.3
    np.testing.assert_allclose(changes_db[5:], change_db, atol=0.1)
    assert click_db(wet, MOMENT) < -100


# Loudness sums over channels, so a leveler is right to turn a second one down.
@pytest.mark.parametrize("effect", [e for e in EVERY_KIND if e.id != "leveler"], ids=by_id)
@pytest.mark.parametrize("widening", [True, False], ids=["to stereo", "to mono"])
def test_no_effect_is_heard_to_gain_or_lose_a_channel(effect, widening):
    # Clipping would undo the fade of a channel's input.
    if effect in PEDALS or effect.id.endswith("nam"):
        effect = replace(effect, input_db=-40, output_db=20)
    mono, wide = [effect], [Delay(id="widener", mix=0), effect]
    old, new = (Processor(each, RATE_HZ, 1, 2) for each in (mono, wide)[:: 1 if widening else -1])
    # A speaker's resonance near 200 Hz lags behind that fade, by up to 1.5 dB.
    dry = tone(3000 if effect.id == "cabinet" else 200, -12, 0.5, RATE_HZ)
    expected = drive(Engine(Processor(mono, RATE_HZ, 1, 2), MONO), dry)
    engine = Engine(old, MONO)
    before = drive(engine, dry[:12_060])
    new.descend_from(old)
    engine.replace(new)
    wet = np.concatenate([before, drive(engine, dry[12_060:])])
    errors_db = np.abs(envelope_db(wet) - envelope_db(expected))
    # A delay that leaves has its input faded, not its output. After a filter, those differ a bit.
    assert errors_db.max() < (0.2 if widening else 0.7)
    assert errors_db[56:].max() < 0.2
    assert click_db(wet, 9600) < max(-80, click_db(expected, 9600) + 6)


def test_a_flurry_of_edits_keeps_the_state_and_ends_on_the_last(held_down):
    rig = Rig(SLOW)

    def flurry():
        for count in range(12):
            gains = (f"{{effect: gain, id: g{n}, gain_db: {count}}}" for n in range(count % 4))
            rig.rewrite(", ".join([SLOW, *gains]))
            if count % 3:
                rig.desk.wait()
        rig.rewrite(f"{SLOW}, {GAIN}")

    wet = rig.perform(AFTER_A_PEAK, {MOMENT: flurry})[MOMENT:]
    np.testing.assert_allclose(wet[960:], from_db(-6) * held_down[960:], atol=1e-6)


@pytest.mark.parametrize("after", [f"{UNITY}, {DELAY}", f"{DELAY}, {UNITY}"])
@pytest.mark.parametrize("moment", [1234, 6000])
def test_a_kept_delay_plays_each_echo_once(after, moment):
    dry = padded(note(), 24_000)
    expected = Rig(DELAY).play(dry)
    rig = Rig(DELAY)
    np.testing.assert_allclose(
        rig.perform(dry, {moment: lambda: rig.rewrite(after)}), expected, atol=1e-6
    )


@pytest.mark.parametrize("rate_hz", [8000, RATE_HZ])
def test_an_edit_before_a_delay_leaves_no_click_in_later_echoes(rate_hz):
    rig = Rig(DELAY, rate_hz=rate_hz)
    moment = round(0.5 * rate_hz + rate_hz / 880)  # on a crest
    wet = rig.perform(note(1, rate_hz=rate_hz), {moment: lambda: rig.rewrite(f"{GAIN}, {DELAY}")})
    assert click_db(wet, 0, rate_hz) < -85


def test_a_removed_delay_rings_out_and_takes_in_nothing_new():
    first, second = padded(note(), 24_000), padded(note(), 24_000, before=7200)
    expected = Rig(DELAY).play(first) + second[:, None]
    rig = Rig(f"{DELAY}, {UNITY}")
    wet = rig.perform(first + second, {3000: lambda: rig.rewrite(UNITY)})
    np.testing.assert_allclose(wet, expected, atol=1e-6)


def level(rig):
    rig.desk.wait()
    return rig.play(np.full(4800, 0.5))[-1, 0] / 0.5


def test_knobs_that_move_while_a_chain_is_being_built_reach_it():
    rig = Rig(UNITY)
    with held_builder() as builder:
        rig.rewrite(f"{UNITY}, {GAIN}")
        builder.wait_until_asked()
        rig.desk.set("unity.gain_db", -1)
        rig.desk.set("gain.gain_db", -9)
    assert level(rig) == pytest.approx(from_db(-10))


def test_an_edit_that_is_undone_while_its_chain_is_being_built_is_never_heard():
    rig = Rig(UNITY)
    with held_builder() as builder:
        rig.rewrite(f"{UNITY}, {GAIN}")
        builder.wait_until_asked()
        rig.rewrite(UNITY)
    rig.desk.wait()
    np.testing.assert_allclose(rig.play(np.full(4800, 0.5)), 0.5, atol=1e-7)


def test_a_chain_that_cannot_be_built_is_reported_and_the_old_one_plays_on(monkeypatch):
    def no_memory(self, effects):
        raise MemoryError("There is no memory for gain.")

    rig = Rig(UNITY)
    with monkeypatch.context() as patch:
        patch.setattr(Stagehand, "_build", no_memory)
        rig.rewrite(f"{UNITY}, {GAIN}")
        assert level(rig) == 1
    error = rig.desk.describe(Status(name="")).error
    assert error == "The sound has not changed. There is no memory for gain."
    rig.desk.set("gain.gain_db", -20)
    assert level(rig) == pytest.approx(0.1)
