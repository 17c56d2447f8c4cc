"""A mono input becomes stereo at the first effect that makes it so."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
import soundfile
from analogfx._native import lib

from analogfx import Chain, Delay, Gain, Highpass
from analogfx._chain import Processor
from analogfx._errors import UsageError
from analogfx._host.recorder.recorder import Recorder
from tests.support.engine import RATE_HZ, Rig, note, padded
from tests.support.host import finished
from tests.support.signals import noise

PING_PONG = Delay(time_ms=50, feedback=0.5, ping_pong=True)
WIDE = "{effect: delay, time_ms: 50, ping_pong: true}"
DRY = padded(note(), 9600).astype(np.float32)


@pytest.mark.parametrize(
    ("given", "channels", "output_channels", "returned"),
    [
        ((9,), 1, None, (9,)),
        ((9, 1), 1, None, (9, 1)),
        ((9, 3), 3, None, (9, 3)),
        ((9,), 1, 1, (9,)),
        ((9,), 1, 2, (9, 2)),
        ((9, 1), 1, 2, (9, 2)),
        ((0,), 1, 2, (0, 2)),
        ((9, 2), 2, 2, (9, 2)),
        ((9, 2), 2, 1, (9, 1)),
    ],
)
def test_a_chain_keeps_its_shape_unless_told(given, channels, output_channels, returned):
    chain = Chain([PING_PONG], RATE_HZ, channels, output_channels)
    assert chain.process(np.zeros(given)).shape == returned


@pytest.mark.parametrize(
    ("channels", "output_channels"), [(1, 0), (1, 3), (2, 4), (4, 2), (1, 1.5), (1, "2"), (1, True)]
)
def test_other_widths_are_refused(channels, output_channels):
    with pytest.raises(UsageError, match="the output has 1 or"):
        Chain([], RATE_HZ, channels, output_channels)


def test_only_the_effects_from_the_stereo_one_on_have_two_channels():
    def widths(*effects, output_channels=2):
        chain = Processor(effects, RATE_HZ, 1, output_channels)
        return [lib.afx_chain_slot_facts(chain.handle, n).channels for n in range(len(effects))]

    assert widths(Highpass(), PING_PONG, Gain()) == [1, 2, 2]
    assert widths(Highpass(), Gain()) == [1, 1]
    assert widths(Highpass(), PING_PONG, Gain(), output_channels=1) == [1, 1, 1]


@pytest.mark.parametrize("effects", [[], [Highpass()], [Highpass(), PING_PONG, Gain(gain_db=-3)]])
def test_it_sounds_as_if_the_input_were_on_both_channels(effects):
    both = Chain(effects, RATE_HZ, 2).process(np.column_stack([DRY, DRY]))
    np.testing.assert_allclose(Chain(effects, RATE_HZ, 1, 2).process(DRY), both, atol=1e-7)


@pytest.mark.parametrize("channels", [2, 5, 8])
def test_one_output_channel_is_the_mean(channels):
    dry = noise(-6, (100, channels))
    wet = Chain([Gain()], RATE_HZ, channels, 1).process(dry)
    np.testing.assert_allclose(wet[:, 0], dry.mean(axis=1), atol=1e-7)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda chain: pickle.loads(pickle.dumps(chain))])
def test_a_copy_keeps_its_width_and_its_echoes(clone):
    chain = Chain([Highpass(), PING_PONG], RATE_HZ, 1, 2)
    chain.process(DRY[:2400])
    twin = clone(chain)
    echoes = chain.process(DRY[2400:])
    assert "channels=1, output_channels=2" in repr(twin)
    assert echoes.any(axis=0).all()
    np.testing.assert_array_equal(twin.process(DRY[2400:]), echoes)


@pytest.mark.parametrize(
    ("set_list", "channels"),
    [(["gain"], 1), (["gain", "gain"], 1), ([WIDE], 2), (["gain", WIDE], 2)],
)
def test_meters_and_recordings_are_stereo_only_if_some_preset_is(set_list, channels):
    rig, recorder = Rig(*set_list), Recorder(Path("take.wav"), dry=True)
    recorder.attach(rig.engine)
    recorder.start()
    reading = rig.engine.poll()
    wet = rig.perform(DRY, {100: lambda: rig.desk.step(1)})
    recorder.close()
    assert (len(reading.inputs), len(reading.outputs)) == (1, channels)
    assert np.array_equal(*wet.T) == (channels == 1)
    take = soundfile.read("take.wav", dtype="float32", always_2d=True)[0]
    np.testing.assert_array_equal(take, wet[:, :channels])
    np.testing.assert_array_equal(soundfile.read("take-dry.wav", dtype="float32")[0], DRY)


def test_a_mono_take_gets_both_sides_of_a_delay_that_an_edit_adds():
    rig, recorder = Rig("gain"), Recorder(Path("take.wav"))
    recorder.attach(rig.engine)
    recorder.start()
    wet = rig.perform(DRY, {100: lambda: rig.rewrite(WIDE)})
    recorder.close()
    assert len(rig.engine.poll().outputs) == 2
    np.testing.assert_allclose(soundfile.read("take.wav")[0], wet.mean(axis=1), atol=1e-7)


def test_run_records_stereo_from_the_start_if_a_later_preset_needs_it():
    soundfile.write("loop.wav", DRY, RATE_HZ)
    options = ["--backend", "null", "--play", "loop.wav", "--seconds", "0.1", "--record-dry"]
    result = finished("run", *Rig("gain", WIDE).paths, *options, "--record", "take.wav")
    assert result.returncode == 0, result.stderr
    assert [soundfile.info(name).channels for name in ("take.wav", "take-dry.wav")] == [2, 1]
