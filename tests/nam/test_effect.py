"""What surrounds a network: sizes, rates, levels, DC, channels and bypass."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from analogfx import Chain, Nam, PresetError
from analogfx._effects.interface import warnings_of
from tests.support.effects import bursts
from tests.support.nam import container, linear, model_of, random_lstm, save
from tests.support.signals import difference_db, from_db, level_db, noise, peak_db, rms_db, tone

RATE_HZ = 48_000


def chain_of(file, rate_hz=RATE_HZ, channels=1, **settings):
    return Chain([Nam(model=model_of(file), **settings)], rate_hz, channels)


def gain_db(file, **settings):
    dry = tone(1000, -30, 0.05, RATE_HZ)
    return rms_db(chain_of(file, **settings).process(dry)[480:]) - rms_db(dry)


@pytest.mark.parametrize(("size", "picked"), [(0, 0), (0.29, 0), (0.3, 1), (0.6, 2), (1, 2)])
def test_size_picks_the_first_model_whose_bound_is_above_it(size, picked):
    file = container([0.3, 0.6, 1], [linear([from_db(n)]) for n in range(3)])
    assert gain_db(file, size=size, levels="raw") == pytest.approx(picked, abs=0.01)


def test_size_cannot_move_in_play():
    with pytest.raises(PresetError, match="needs a new Chain"):
        chain_of(linear([1])).set("nam.size", 0)


def test_normalized_brings_the_stated_loudness_to_minus_18_db():
    assert gain_db(linear([1], loudness=-26.5)) == pytest.approx(8.5, abs=0.01)


@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 96_000])
@pytest.mark.parametrize("tap", [0.05, 3])
def test_a_missing_loudness_is_measured_with_noise_at_minus_15_db_and_without_the_dc(tap, rate_hz):
    assert gain_db(linear([tap], bias=0.5, rate_hz=rate_hz)) == pytest.approx(-3, abs=0.05)


@pytest.mark.parametrize("metadata", [{}, {"loudness": -99}])
def test_normalizing_adds_at_most_40_db(metadata):
    assert gain_db(linear([1e-4], **metadata)) == pytest.approx(-40, abs=0.01)


def test_a_silent_model_stays_silent():
    assert not chain_of(linear([0])).process(noise(0, 100)).any()


def test_a_container_s_loudness_stands_only_for_its_largest_model():
    models = [linear([2]), linear([1], loudness=-20), linear([1])]
    file = container([0.3, 0.6, 1], models, loudness=-30)
    assert [gain_db(file, size=size) for size in (0, 0.5, 1)] == pytest.approx(
        [-3, 2, 12], abs=0.05
    )


def test_calibrated_drives_the_model_and_takes_its_output_at_their_analogue_levels():
    file, dry = random_lstm(8, input_level_dbu=18, output_level_dbu=7), bursts(0.05, channels=1)
    wet = chain_of(file, levels="calibrated", interface_dbu=10).process(dry)
    expected = chain_of(file, levels="raw", input_db=10 - 18, output_db=7 - 10).process(dry)
    assert difference_db(wet, expected) < -110


def test_an_end_with_no_stated_level_is_left_alone_with_a_warning():
    file = container([1], [linear([1])], input_level_dbu=15)
    assert gain_db(file, levels="calibrated") == pytest.approx(-3, abs=0.01)
    assert warnings_of(Nam(model=model_of(file))) == ()
    assert warnings_of(Nam(model=model_of(file), levels="calibrated")) == (
        "amp.nam: It gives no output_level_dbu, so its output is not calibrated.",
    )


@pytest.mark.parametrize("model_hz", [16_000, 44_100, 48_000, 96_000])
@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 192_000])
def test_a_model_keeps_its_own_time_at_any_rate_and_the_delay_is_reported(model_hz, rate_hz):
    echo = linear([*np.zeros(10), 1], rate_hz=model_hz)
    chain = chain_of(echo, rate_hz, levels="raw", dc_filter=False)
    wet = chain.process(tone(3000, 0, 0.03, rate_hz))
    time_s = (np.arange(len(wet)) - chain.latency_frames) / rate_hz - 10 / model_hz
    late = time_s > 0.01
    assert difference_db(wet[late], np.sin(2 * np.pi * 3000 * time_s[late])) < -85
    assert (chain.latency_frames == 0) == (model_hz == rate_hz)


@pytest.mark.parametrize("rate_hz", [44_100, 48_000])
@pytest.mark.parametrize("file", [random_lstm(8, 2), linear([1], bias=0.5)], ids=["lstm", "linear"])
def test_silence_gives_silence_from_the_first_frame_and_through_bypass(file, rate_hz):
    chain, wet = chain_of(file, rate_hz), []
    for bypass in (False, True, False):
        chain.set("nam.bypass", bypass)
        wet.append(chain.process(np.zeros(rate_hz // 5)))
    assert peak_db(wet) < -110


@pytest.mark.parametrize("rate_hz", [44_100, 48_000])
def test_without_the_filter_the_dc_is_there_from_the_first_frame(rate_hz):
    chain = chain_of(linear([1], bias=0.25), rate_hz, levels="raw", dc_filter=False)
    np.testing.assert_allclose(chain.process(np.zeros(200)), 0.25)


def test_the_dc_filter_is_3_db_down_at_5_hz():
    wet = chain_of(linear([1], rate_hz=8000), 8000, levels="raw").process(tone(5, 0, 3, 8000))
    assert level_db(wet[8000:], 5, 8000) == pytest.approx(-3.01, abs=0.05)


def test_it_returns_from_bypass_knowing_what_it_missed():
    echo, dry = linear([*np.zeros(800), 1], rate_hz=8000), noise(-12, 8000)
    chain = chain_of(echo, 8000, levels="raw", dc_filter=False, bypass=True)
    chain.process(dry[:4000])
    chain.set("nam.bypass", False)
    wet = chain.process(np.zeros(2000))
    # The input has stopped, so all that is heard is the echo, as it fades in.
    np.testing.assert_allclose(wet[700:800], dry[3900:4000], atol=0.002)


def test_each_of_eight_channels_has_a_network_of_its_own():
    file, dry = random_lstm(5, 2, rate_hz=44_100, loudness=-20), bursts(0.02, channels=8)
    expected = np.column_stack([chain_of(file).process(each) for each in dry.T])
    np.testing.assert_array_equal(chain_of(file, channels=8).process(dry), expected)


def test_a_pickled_chain_carries_its_model_and_plays_on():
    path = save(random_lstm(8, name="Ours"))
    chain, dry = Chain([Nam(model=path)], 44_100), bursts(0.02)
    chain.process(dry)
    stored = pickle.dumps(chain)
    Path(path).unlink()
    revived = pickle.loads(stored)
    assert revived.effects == chain.effects
    np.testing.assert_array_equal(revived.process(dry), chain.process(dry))
