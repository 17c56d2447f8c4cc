"""The Pultec's tube amplifier, against its netlist and the unit's manual."""

import numpy as np
import pytest

from analogfx import Chain, Pultec
from tests.spice import cases, measure, tables
from tests.support import signals
from tests.support.effects import bursts

RATE_HZ = 48_000


def tube(**settings):
    return Pultec(amplifier="tube", **settings)


def distortion_percent(output_dbu, drive_db=0):
    level_db = output_dbu - tables.FAIRCHILD_FULL_SCALE_DBU - drive_db
    end = measure.tone_end(tube(drive_db=drive_db), level_db, 0.3, RATE_HZ)
    harmonics_db = [signals.harmonic_db(end, 1000, order, RATE_HZ) for order in range(2, 20)]
    return 100 * np.linalg.norm(signals.from_db(harmonics_db))


@pytest.mark.parametrize("case", cases.PULTEC_TUBE, ids=str)
def test_a_swell_comes_out_as_in_spice(case):
    assert measure.difference_db(case) < -45


def test_the_swell_tells_the_tubes_from_an_ideal_amplifier():
    for case in cases.PULTEC_TUBE:
        dry = case.inputs[0].samples(case.rate_hz)[:: case.stride, None]
        assert signals.difference_db(dry, case.reference()) > -45


def test_distortion_at_10_dbu_is_within_the_manuals_figure():
    assert distortion_percent(10) <= 0.15


@pytest.mark.parametrize("drive_db", [-12, 0, 24])
def test_clipping_starts_within_3_db_of_the_manuals_21_dbu(drive_db):
    assert distortion_percent(18, drive_db) < 1 < distortion_percent(24, drive_db)


@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 96_000])
@pytest.mark.parametrize("freq_hz", [20, 40, 100, 10_000, 20_000])
def test_the_response_is_within_the_manuals_1_db(freq_hz, rate_hz):
    wet = measure.process(tube(), signals.tone(freq_hz, -18, 1, rate_hz), rate_hz)
    assert signals.level_db(wet[rate_hz // 2 :], freq_hz, rate_hz) == pytest.approx(-18, abs=1)


@pytest.mark.parametrize("drive_db", [-12, 0, 24])
def test_a_quiet_tone_passes_at_unity_and_in_phase_at_any_drive(drive_db):
    dry = signals.tone(1000, -50, 0.2, 192_000)
    wet = measure.process(tube(drive_db=drive_db, oversample=1), dry, 192_000)
    assert signals.phasor(wet, 1000, 192_000) == pytest.approx(
        signals.phasor(dry, 1000, 192_000), rel=0.02
    )
    assert signals.level_db(wet, 1000, 192_000) == pytest.approx(-50, abs=0.02)


def test_it_starts_at_its_operating_point():
    assert signals.peak_db(Chain([tube(drive_db=-12)]).process(np.zeros((4800, 2)))) < -100


@pytest.mark.parametrize("oversample", [1, "auto"])
@pytest.mark.parametrize("rate_hz", [8_000, 48_000])
def test_it_falls_silent_after_the_worst_overload(rate_hz, oversample):
    chain = Chain([tube(drive_db=24, high_boost=10, oversample=oversample)], rate_hz, 1)
    overload = chain.process(signals.noise(24, rate_hz // 10))
    assert signals.peak_db(overload) < 0
    assert signals.peak_db(chain.process(np.zeros(2 * rate_hz))[-rate_hz // 10 :]) < -100


def test_each_of_five_channels_sounds_as_it_would_alone():
    dry = bursts(0.1, channels=5)
    together = measure.process(tube(), dry, RATE_HZ)
    for channel in range(5):
        alone = measure.process(tube(), dry[:, channel], RATE_HZ)
        assert signals.difference_db(together[:, channel], alone) < -80


def test_any_split_into_blocks_gives_identical_samples():
    dry, chain = bursts(0.05), Chain([tube(drive_db=12)])
    pieces = [chain.process(block) for block in np.split(dry, [1, 2, 3, 36, 500, 501])]
    whole = measure.process(tube(drive_db=12), dry, RATE_HZ)
    np.testing.assert_array_equal(np.concatenate(pieces), whole)


def test_drive_does_nothing_to_the_ideal_amplifier_which_is_the_default():
    dry = bursts(0.05)
    driven = measure.process(Pultec(drive_db=24), dry, RATE_HZ)
    np.testing.assert_array_equal(driven, measure.process(Pultec(amplifier="ideal"), dry, RATE_HZ))
