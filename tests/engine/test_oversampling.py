"""The resampling filters, seen alone through a circuit at `mix: 0`."""

import numpy as np
import pytest

from analogfx import Chain, Fairchild, Flatline, Pultec
from tests.support.signals import from_db, noise, phasor, response_db, tone

RATES_HZ = [44_100, 48_000, 96_000, 192_000]
FREQS_HZ = np.geomspace(20, 20_000, 200)


def impulse_response(effect, rate_hz, level_db=-70):
    impulse = np.zeros(rate_hz // 2)
    impulse[0] = from_db(level_db)
    return Chain([effect], rate_hz, 1).process(impulse) / impulse[0]


def delay_frames(chain, freq_hz):
    """The group delay, from the phase of two tones close together."""
    rate_hz, turns = chain.sample_rate, []
    for probe_hz in (freq_hz - 50, freq_hz + 50):
        dry = tone(probe_hz, -60, 0.2, rate_hz)
        wet, half = chain.process(dry), len(dry) // 2
        turns.append(phasor(wet[half:], probe_hz, rate_hz) / phasor(dry[half:], probe_hz, rate_hz))
    return np.angle(turns[0] / turns[1]) / (2 * np.pi * 100) * rate_hz


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("factor", [2, 4, 8, 16])
def test_resampling_is_flat_within_0_05_db_to_20_khz(factor, rate_hz):
    response = impulse_response(Pultec(oversample=factor, mix=0), rate_hz)
    assert np.abs(response_db(response, FREQS_HZ, rate_hz)).max() < 0.05


def test_without_oversampling_no_filter_is_in_the_path():
    audio = noise(-6, 1000).astype(np.float32)
    chain = Chain([Fairchild(oversample=1, mix=0)], 48_000, 1)
    assert chain.latency_frames == 0
    np.testing.assert_array_equal(chain.process(audio), audio)


@pytest.mark.parametrize("factor", [2, 4, 8, 16])
def test_latency_frames_is_the_measured_delay(factor):
    chain = Chain([Pultec(oversample=factor)], 48_000, 1)
    assert delay_frames(chain, 1000) == pytest.approx(chain.latency_frames, abs=0.05)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_all_three_circuits_together_are_under_half_a_millisecond_late(rate_hz):
    chain = Chain([Flatline(), Pultec(), Fairchild()], rate_hz, 1)
    # The circuits' own coupling parts and transformers add a little to the filters' delay.
    assert delay_frames(chain, 3000) / rate_hz < 0.5e-3
    assert (delay_frames(chain, 3000) - chain.latency_frames) / rate_hz == pytest.approx(
        0, abs=20e-6
    )
    assert chain.latency_frames / rate_hz < 0.5e-3


@pytest.mark.parametrize("rate_hz", [44_100, 48_000])
@pytest.mark.parametrize(
    ("kind", "unity"),
    [(Fairchild, {}), (Pultec, {}), (Flatline, {"sustain": 0, "output_db": -9.41})],
)
def test_half_mix_makes_no_comb(kind, unity, rate_hz):
    """In phase, the mix is the mean of dry and wet. A comb's notches would be far below that."""
    wet_db, mixed_db = (
        response_db(impulse_response(kind(mix=mix, **unity), rate_hz), FREQS_HZ[50:], rate_hz)
        for mix in (1, 0.5)
    )
    assert from_db(mixed_db) == pytest.approx((1 + from_db(wet_db)) / 2, rel=0.06)
