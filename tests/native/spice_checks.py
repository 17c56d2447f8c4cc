"""The checks of tests/circuits against ngspice, with their own limits, for other builds to pass."""

from functools import partial

import pytest

from analogfx import Fairchild, Flatline
from tests.circuits import test_aliasing as aliasing
from tests.circuits import test_fairchild as fairchild
from tests.circuits import test_fairchild_stereo as stereo
from tests.circuits import test_flatline as flatline
from tests.circuits import test_pultec as pultec
from tests.circuits import test_pultec_amplifier as amplifier
from tests.spice import cases, tables

RATE_HZ = 48_000


class Sample:
    """One in every `stride` of a case's settings."""

    def __init__(self, case, stride):
        self.effects = case.effects[::stride]
        self.reference = lambda: case.reference()[::stride]


def spice_checks(*, emulated):
    """Parameters for a test. Each, when called, asserts on what `measure.process` returns.

    An emulator is slower than real time, so it gets a sample of the tables and the responses, and
    none of the releases that take seconds.
    """
    pultec_stride, fairchild_stride, flatline_stride = (113, 3, 3) if emulated else (1, 1, 1)
    releases = [] if emulated else cases.FAIRCHILD_RELEASE
    knobs = list(tables.FAIRCHILD_OUTPUTS_DBU)[::-fairchild_stride]
    sustains = list(tables.FLATLINE_OUTPUTS_DB)[::-flatline_stride]

    def each(test, subjects, *more, label=str):
        name = test.__module__.rpartition(".test_")[2] + test.__name__.removeprefix("test")
        return [pytest.param(partial(test, s, *more), id=f"{name}-{label(s)}") for s in subjects]

    responses = {Sample(case, pultec_stride): case for case in cases.PULTEC}
    return [
        *each(fairchild.test_a_swell_comes_out_as_in_spice, cases.FAIRCHILD + releases),
        *each(fairchild.test_the_quiet_tail_of_a_slow_release_is_as_in_spice, releases),
        *each(
            stereo.test_linked_channels_charge_one_control_voltage_as_in_spice,
            cases.FAIRCHILD_LINKED,
        ),
        *each(flatline.test_a_swell_comes_out_as_in_spice, cases.FLATLINE),
        *each(amplifier.test_a_swell_comes_out_as_in_spice, cases.PULTEC_TUBE),
        *each(fairchild.test_steady_levels_are_as_in_spice, knobs, RATE_HZ),
        *each(
            fairchild.test_third_harmonics_are_as_in_spice,
            knobs,
            RATE_HZ,
        ),
        *each(flatline.test_steady_levels_are_as_in_spice, sustains, RATE_HZ),
        *each(
            pultec.test_the_response_is_as_in_spice_from_20_hz_to_20_khz,
            responses,
            RATE_HZ,
            label=responses.get,
        ),
        *each(
            aliasing.test_aliases_of_a_loud_9100_hz_tone_are_80_db_down,
            [Fairchild(threshold=5), Flatline(sustain=8)],
            label=lambda effect: effect.id,
        ),
    ]
