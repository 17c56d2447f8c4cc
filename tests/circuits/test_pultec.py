"""The Pultec EQP-1A, against its netlist."""

from dataclasses import replace

import numpy as np
import pytest

from analogfx import Pultec
from tests.spice import cases, measure
from tests.spice.benches import RESPONSE_FREQS_HZ
from tests.support.signals import difference_db, noise, peak_db

RATES_HZ = (44_100, 48_000, 96_000)
BUSY = Pultec(low_boost=8, low_cut=5, high_boost=7, bandwidth=2, high_cut=4)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("case", cases.PULTEC, ids=str)
def test_the_response_is_as_in_spice_from_20_hz_to_20_khz(case, rate_hz):
    errors_db = np.abs(measure.response_errors_db(case, rate_hz))
    row, column = np.unravel_index(errors_db.argmax(), errors_db.shape)
    assert errors_db.max() < 0.3, f"at {RESPONSE_FREQS_HZ[column]:.0f} Hz for {case.effects[row]}"


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_with_every_knob_at_zero_it_is_flat(rate_hz):
    assert np.abs(measure.response_db(Pultec(), rate_hz)).max() < 0.3


def test_with_the_ideal_amplifier_it_is_linear_above_full_scale():
    dry = noise(-40, 4800)
    quiet, loud = (measure.process(BUSY, gain * dry, 48_000) for gain in (1, 300))
    assert difference_db(loud, 300 * quiet) < -90


@pytest.mark.parametrize("channel", [0, 1])
def test_each_stereo_channel_comes_out_as_it_would_alone(channel):
    dry = noise(-20, (4800, 2))
    alone = measure.process(BUSY, dry[:, channel], 48_000)
    assert difference_db(measure.process(BUSY, dry, 48_000)[:, channel], alone) < -90


@pytest.mark.parametrize("rate_hz", [8_000, *RATES_HZ, 384_000])
@pytest.mark.parametrize("oversample", ["auto", 1])
def test_silence_stays_silent_from_the_first_sample(oversample, rate_hz):
    effect = replace(BUSY, oversample=oversample)
    assert peak_db(measure.process(effect, np.zeros((rate_hz // 10, 2)), rate_hz)) < -100
