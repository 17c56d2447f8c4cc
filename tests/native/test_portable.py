"""The kernels for a CPU with no optional instructions, against ngspice."""

import pytest

from analogfx._chain import Processor
from tests.native.spice_checks import spice_checks


@pytest.mark.parametrize("check", spice_checks(emulated=False))
def test_the_portable_kernels_agree_with_spice(check, monkeypatch):
    monkeypatch.setenv("ANALOGFX_PORTABLE", "1")
    assert Processor([]).instruction_set == "portable"
    check()
