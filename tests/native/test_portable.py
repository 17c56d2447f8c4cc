"""The kernels for a CPU with no optional instructions, against ngspice."""

import pytest
from analogfx._native import ffi, lib

from analogfx import Chain
from tests.native.spice_checks import spice_checks


@pytest.mark.parametrize("check", spice_checks(emulated=False))
def test_the_portable_kernels_agree_with_spice(check, monkeypatch):
    monkeypatch.setenv("ANALOGFX_PORTABLE", "1")
    chain = Chain([])
    assert ffi.string(lib.afx_chain_instruction_set(chain._handle)) == b"portable"
    check()
