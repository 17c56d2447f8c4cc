"""A set list is built ahead, and nothing that the player does waits for a chain."""

import numpy as np
import pytest

from analogfx._host import stagehand
from tests.support.engine import RATE_HZ, Rig, held_builder, note, padded
from tests.support.host import playing, wait_for_line, wait_until
from tests.support.remote import free_port, osc, send
from tests.support.signals import from_db, peak_db, rms_db, tone

SET_LIST = ["gain", "{effect: gain, gain_db: -20}, {effect: gain, id: last}", "highpass"]


def level(rig):
    return rig.play(np.full(4800, 0.5))[-1, 0] / 0.5


def test_a_preset_of_the_set_list_is_heard_though_nothing_more_can_be_built():
    rig = Rig(*SET_LIST)
    old = rig.engine.chain
    with held_builder():
        rig.desk.choose(1)
        wait_until(lambda: rig.engine.chain is not old, "the change")
        assert level(rig) == pytest.approx(0.1)


def test_the_desk_answers_and_the_old_preset_plays_while_a_chain_is_being_built():
    rig = Rig(*SET_LIST)
    with held_builder() as builder:
        rig.rewrite("gain, highpass")
        builder.wait_until_asked()
        for place in (2, 0, 1):
            rig.desk.choose(place)
        rig.desk.set("last.gain_db", -6)
        rig.engine.poll()
        assert level(rig) == 1
    rig.desk.wait()
    assert level(rig) == pytest.approx(from_db(-26))


def test_presets_of_one_shape_keep_their_own_settings_and_unsaved_changes():
    rig = Rig("{effect: gain, id: a, gain_db: -20}", "{effect: gain, id: b, gain_db: -40}")
    rig.desk.set("a.gain_db", -6)
    for expected_db in (-40, -6, -40):
        rig.desk.step(1)
        rig.desk.wait()
        assert level(rig) == pytest.approx(from_db(expected_db))


@pytest.mark.parametrize(
    "compressor", ["{effect: flatline, sustain: 9}", "{effect: fairchild, threshold: 8}"]
)
def test_a_compressor_is_heard_within_a_crossfade_and_already_at_work(compressor, monkeypatch):
    monkeypatch.setattr(stagehand, "WARMING_S", 0)  # as on the slowest machine
    rig = Rig("{effect: gain, gain_db: -40}", compressor)
    wet = rig.perform(tone(200, -12, 1.5, RATE_HZ), {48_000: lambda: rig.desk.step(1)})
    assert peak_db(wet[48_000:]) < peak_db(wet[-2400:]) + 1
    assert rms_db(wet[48_960:49_200]) == pytest.approx(rms_db(wet[-2400:]), abs=1)


@pytest.mark.linux
def test_on_jack_echoes_ring_on_over_a_change_of_preset(server, name, tmp_path):
    echo, plain = tmp_path / "echo.yaml", tmp_path / "plain.yaml"
    echo.write_text("chain: [{effect: delay, time_ms: 100, feedback: 1, mix: 1}]")
    plain.write_text("chain: [{effect: gain, gain_db: -20}]")
    port = free_port()

    def loop(dry):
        return server.loop_through(dry[:, None], [f"{name}:in_1"], [f"{name}:out_2"], False)[:, 0]

    arguments = (echo, plain, "--name", name, "--input-channels", "1", "--osc", port)
    with playing(*arguments, environment=server.environment) as process:
        loop(padded(note(), 4800, before=1024))
        send(port, osc("/preset", "plain"))
        wait_for_line(process, "plain")
        # The display may be ahead of the audio. A whole trip of the loop has no mean of its own.
        wait_until(lambda: abs(loop(np.full(4800, 1e-3)).mean() - 1e-4) < 1e-5, "the new gain")
        wet = loop(np.zeros(9600))
    assert peak_db(wet) == pytest.approx(peak_db(note()), abs=1)
