"""The fast functions keep the errors that their comments state."""

import ctypes
import subprocess
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    library = tmp_path_factory.mktemp("fastmath") / "probe.so"
    flags = ["-O1", "-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[1] / 'csrc'}"]
    subprocess.run(["cc", *flags, HERE / "fastmath_probe.c", "-o", library, "-lm"], check=True)
    loaded = ctypes.CDLL(str(library))

    def call(name, arguments):
        values = np.array(arguments, float)
        loaded[f"probe_{name}"](ctypes.c_void_p(values.ctypes.data), len(values))
        return values

    return call


def test_exp2_is_within_3_parts_in_a_billion(probe):
    x = np.linspace(-1000, 1000, 400_003)
    np.testing.assert_allclose(probe("exp2", x), np.exp2(x), rtol=3e-9)


def test_log2_is_within_6e_8(probe):
    x = np.geomspace(1e-300, 1e300, 400_003)
    np.testing.assert_allclose(probe("log2", x), np.log2(x), rtol=0, atol=6e-8)


def test_exp2_in_floats_is_within_4_parts_in_ten_million(probe):
    x = np.linspace(-125, 125, 400_003, dtype=np.float32).astype(float)
    np.testing.assert_allclose(probe("octet_exp2", x), np.exp2(x), rtol=4e-7)


def test_log2_in_floats_is_within_2e_7(probe):
    x = np.geomspace(1e-37, 1e37, 400_003, dtype=np.float32).astype(float)
    np.testing.assert_allclose(probe("octet_log2", x), np.log2(x), rtol=2e-7, atol=2e-7)


def test_softplus_is_within_1e_5_everywhere(probe):
    x = np.append(np.linspace(-40, 40, 100_003), [-1e9, 1e9])
    np.testing.assert_allclose(probe("softplus", x), np.logaddexp(0, x), rtol=0, atol=1e-5)


def test_softplus_is_within_0_05_percent_from_minus_16_up(probe):
    x = np.linspace(-16, 40, 100_003)
    np.testing.assert_allclose(probe("softplus", x), np.logaddexp(0, x), rtol=5e-4)


def test_the_diode_solver_inverts_shockleys_law_within_0_01_percent(probe):
    current_a = np.geomspace(1e-7, 1e3, 10_001)
    volts = 2 * 0.0258649 * np.log1p(current_a / 1e-17) + 2 * current_a
    np.testing.assert_allclose(probe("led_current", volts), current_a, rtol=1e-4)
