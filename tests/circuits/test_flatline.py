"""The Flatline, against its netlist."""

import numpy as np
import pytest

from analogfx import Flatline
from tests.spice import cases, measure, tables
from tests.support.signals import difference_db, level_db, peak_db, stereo, tone

RATES_HZ = (44_100, 48_000, 96_000, 192_000)


@pytest.mark.parametrize("case", cases.FLATLINE, ids=str)
def test_a_swell_comes_out_as_in_spice(case):
    assert measure.difference_db(case) < -50


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize("sustain", tables.FLATLINE_OUTPUTS_DB)
def test_steady_levels_are_as_in_spice(sustain, rate_hz):
    expected_db = tables.FLATLINE_OUTPUTS_DB[sustain]
    assert measure.flatline_outputs_db(sustain, rate_hz) == pytest.approx(expected_db, abs=0.1)


@pytest.mark.parametrize("rate_hz", [8_000, *RATES_HZ, 384_000])
@pytest.mark.parametrize(
    "settings", [{}, {"sustain": 10, "attack_uf": 10, "output_db": 0, "oversample": 1}], ids=str
)
def test_silence_stays_silent_from_the_first_sample(settings, rate_hz):
    silence = np.zeros((rate_hz // 10, 2))
    assert peak_db(measure.process(Flatline(**settings), silence, rate_hz)) < -100


@pytest.mark.parametrize("freq_hz", [80, 1000, 8000])
@pytest.mark.parametrize("input_db", [-40, -20, -10, 0])
@pytest.mark.parametrize("sustain", [0, 5, 10])
def test_the_gain_reduction_shown_is_the_true_change_of_gain(sustain, input_db, freq_hz):
    shown_db, true_db = measure.gain_reduction_db(Flatline(sustain=sustain), freq_hz, input_db)
    assert shown_db == pytest.approx(true_db, abs=0.5)


@pytest.mark.parametrize("share", [1, -1, 0.3, 0])
@pytest.mark.parametrize("louder", [0, 1])
def test_the_louder_channel_comes_out_as_it_would_alone(louder, share):
    swell = cases.FLATLINE[0].inputs[0].samples(48_000)
    dry = np.roll(stereo(swell, share * swell), louder, axis=1)
    alone = measure.process(Flatline(sustain=8), swell, 48_000)
    assert difference_db(measure.process(Flatline(sustain=8), dry, 48_000)[:, louder], alone) < -90


@pytest.mark.parametrize("louder", [0, 1])
def test_one_ldr_gives_the_quieter_channel_the_gain_of_the_louder(louder):
    dry = np.roll(stereo(tone(1000, -10, 2, 48_000), tone(1700, -40, 2, 48_000)), louder, axis=1)
    quieter = measure.process(Flatline(sustain=5, output_db=0), dry, 48_000)[-4800:, 1 - louder]
    gain_db = tables.FLATLINE_OUTPUTS_DB[5][tables.FLATLINE_INPUTS_DB.index(-10)] + 10
    assert level_db(quieter, 1700, 48_000) + 40 == pytest.approx(gain_db, abs=0.1)
