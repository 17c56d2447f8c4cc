"""The real FFT, against NumPy's in doubles."""

import ctypes
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support.signals import difference_db, noise

HERE = Path(__file__).parent

pytestmark = pytest.mark.xdist_group("fft")


@pytest.fixture(scope="module")
def transform(tmp_path_factory):
    library = tmp_path_factory.mktemp("fft") / "probe.so"
    flags = ["-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[1] / 'csrc'}"]
    subprocess.run(["cc", *flags, HERE / "fft_probe.c", "-o", library, "-lm"], check=True)
    probe = ctypes.CDLL(str(library))

    def run(values, inverse):
        values = values.astype(np.float32)
        probe.probe_fft(values.ctypes, len(values), inverse)
        return values

    return run


@pytest.mark.parametrize("size", 2 ** np.arange(5, 18))
def test_each_direction_is_within_130_db(transform, size):
    samples = noise(0, size)
    bins = np.fft.rfft(samples)
    packed = np.r_[bins.real, bins.imag[1:-1]]
    assert difference_db(transform(samples, inverse=False), packed) < -130
    assert difference_db(transform(packed, inverse=True), size * samples) < -130
