"""No signal and no setting makes an effect blow up, ring on, or stay down."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from analogfx import Chain, Fairchild, Flatline, Pultec
from analogfx._chain import MAX_TAIL_S
from analogfx._effects import controls_of, reduces_gain, with_value
from analogfx._effects.controls import Switch
from tests.support.effects import EVERY_KIND, PEDALS, bursts, by_id
from tests.support.signals import from_db, noise, peak_db, rms_db, tone

RATES_HZ = [8_000, 11_025, 22_050, 44_100, 48_000, 96_000, 192_000, 384_000]
LEVELS = ("input_db", "output_db", "mix", "bypass", "oversample", "gain_db")

# The Pultec's two boosts give about 20 dB, and a filter overshoots on a square wave.
MOST_GAIN_DB = 32

PEDALS_LATER = [
    pytest.param(
        effect,
        # One of denoise's switches needs the RNNoise library.
        marks=[pytest.mark.slow] * (effect in PEDALS)
        + [pytest.mark.linux] * (effect.id == "denoise"),
    )
    for effect in EVERY_KIND
]


def abuse(rate_hz):
    """A square wave, DC and an impulse at full scale; then noise and a square wave 24 dB over."""
    square = np.sign(tone(200, 0, 0.01, rate_hz))
    impulse = np.r_[1, np.zeros(len(square))]
    return np.r_[
        square, np.ones(len(square)), impulse, noise(24, len(square)), from_db(24) * square
    ]


def assert_survives(effect, rate_hz, settling_s):
    chain = Chain([effect], rate_hz, 1)
    wet = chain.process(abuse(rate_hz))
    assert np.isfinite(wet).all(), effect
    assert peak_db(wet) < 24 + MOST_GAIN_DB + max(effect.input_db, 0), effect
    # The engine answers a circuit that has failed with exact silence.
    assert wet[-rate_hz // 500 :].any(), effect
    if chain.tail_frames == MAX_TAIL_S * rate_hz:  # it is set to ring for ever
        after = chain.process(np.zeros(6 * rate_hz))
        assert rms_db(after[3 * rate_hz :]) < rms_db(after[: 3 * rate_hz]) + 0.1, effect
    else:
        after = chain.process(np.zeros(chain.tail_frames + round(settling_s * rate_hz)))
        assert peak_db(after[-rate_hz // 20 :]) < -60, effect


def corners(effect):
    """Every combination of the ends of an effect's own controls."""
    ends = {
        name: (control.at(0), control.at(1))
        for name, control in controls_of(effect).items()
        if name not in LEVELS and not name.startswith("second") and name != "amplifier"
    }
    for values in product(*ends.values()):
        corner = effect
        for name, value in zip(ends, values, strict=True):
            corner = with_value(corner, name, value)
        yield corner


@pytest.mark.parametrize("input_db", [-40, 40])
@pytest.mark.parametrize("effect", PEDALS_LATER, ids=by_id)
def test_every_corner_of_the_controls_survives_at_the_lowest_rate(effect, input_db):
    """A circuit is nearest to instability where its time step is longest."""
    lowest = {"oversample": 1} if "oversample" in controls_of(effect) else {}
    for corner in corners(replace(effect, input_db=input_db, **lowest)):
        assert_survives(corner, 8_000, settling_s=2)


@pytest.mark.parametrize("effect", PEDALS_LATER, ids=by_id)
def test_each_position_of_each_switch_survives(effect):
    for name, control in controls_of(effect).items():
        for choice in control.choices if isinstance(control, Switch) else ():
            assert_survives(with_value(effect, name, choice), 16_000, settling_s=1)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize(
    "effect",
    [
        Fairchild(threshold=10, dc_threshold=0, time_constant=1, tubes=8),
        Flatline(sustain=10, attack_uf=10),
        Pultec(low_boost=10, high_boost=10, high_freq_hz=16000, bandwidth=0),
        Pultec(id="tube", amplifier="tube", drive_db=24, high_boost=10),
    ],
    ids=by_id,
)
def test_the_hardest_setting_survives_at_every_rate_and_factor(effect, rate_hz):
    for factor in (1, 2, 4, 8, 16):
        assert_survives(replace(effect, oversample=factor), rate_hz, settling_s=0.6)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize(
    "effect", [e for e in EVERY_KIND if not hasattr(e, "oversample")], ids=by_id
)
def test_the_plain_effects_survive_at_every_rate(effect, rate_hz):
    assert_survives(effect, rate_hz, settling_s=1)


@pytest.mark.parametrize("fault", [np.nan, np.inf, -np.inf, 1e38, -1e38])
@pytest.mark.parametrize(
    "effect", [*PEDALS_LATER, Fairchild(id="slow", threshold=8, time_constant=6)], ids=by_id
)
def test_one_sample_that_is_not_audio_is_forgotten_within_2_s(effect, fault):
    rate_hz = 16_000
    clean = bursts(2.2, rate_hz)
    spoiled = clean.copy()
    spoiled[rate_hz // 10, 0] = fault
    expected, wet = (Chain([effect], rate_hz).process(audio) for audio in (clean, spoiled))
    assert np.isfinite(wet).all()
    late = slice(-rate_hz // 4, None)
    assert rms_db(wet[late]) == pytest.approx(rms_db(expected[late]), abs=0.5)


@pytest.mark.parametrize("effect", [e for e in EVERY_KIND if reduces_gain(e)], ids=by_id)
def test_no_compressor_stays_down_after_an_overload(effect):
    rate_hz = 16_000
    music = bursts(8, rate_hz, channels=1)[:, 0]
    expected = Chain([effect], rate_hz, 1).process(music)
    wet = Chain([effect], rate_hz, 1).process(np.r_[100 * abuse(rate_hz), music])
    assert rms_db(wet[-rate_hz:]) == pytest.approx(rms_db(expected[-rate_hz:]), abs=0.5)


@pytest.mark.parametrize("freq_hz", [4000, 5000, 16000])
def test_a_bell_at_or_above_the_nyquist_frequency_dies_away(freq_hz):
    bell = Pultec(high_freq_hz=freq_hz, high_boost=10, bandwidth=0, oversample=1)
    response = Chain([bell], 8_000, 1).process(np.r_[1, np.zeros(8_000)])
    assert peak_db(response[4_000:]) < -120 < peak_db(response)
