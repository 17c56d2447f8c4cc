"""The whole extension under AddressSanitizer and UBSan, driven by a copy of the other tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SANITIZE = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
TESTS = [
    "tests/engine/test_properties.py",
    "tests/engine/test_abuse.py::test_one_sample_that_is_not_audio_is_forgotten_within_2_s",
    "tests/engine/test_abuse.py::test_each_position_of_each_switch_survives",
    "tests/engine/test_blocks.py::test_the_portable_build_agrees_within_90_db",
    "tests/capture/test_effect.py",
    "tests/effects/ir/test_convolution.py",
    "tests/effects/test_rnnoise.py",
    "tests/host/test_bridge.py",
    "tests/host/test_engine.py",
    "tests/host/test_ring.py",
    "tests/test_api.py",
]
OVERRUN = """
import numpy as np
from analogfx import Gain
from analogfx._chain import Processor
from analogfx._native import ffi, lib
chain, audio = Processor([Gain()]), np.zeros(4096, np.float32)
lib.afx_chain_process(chain.handle, *2 * [ffi.from_buffer("float[]", audio)], 2049)
"""


@pytest.mark.slow
def test_the_c_has_no_memory_error_or_undefined_behaviour_and_a_planted_one_is_found(tmp_path):
    """One test, so that a parallel run compiles only once."""
    for folder in ("analogfx", "csrc", "presets", "tests"):
        unwanted = shutil.ignore_patterns("*.so", "__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=unwanted)
    for file in ("build_ext.py", "pyproject.toml"):
        shutil.copy(ROOT / file, tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "CFLAGS": SANITIZE}

    def python(*arguments):
        # The sanitizer cannot cope with the address randomisation of newer kernels.
        command = ["setarch", "-R", sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    built = python("-c", "import build_ext as b; b.COMPILE += ['-Og', '-g0']; b.build_in_place()")
    assert built.returncode == 0, built.stderr
    runtime = subprocess.check_output(["cc", "-print-file-name=libasan.so"], text=True).strip()
    # Python itself never frees some of what it allocates.
    environment |= {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0"}

    result = python("-m", "pytest", "-q", "-x", "--capture=sys", *TESTS)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[:4000]
    assert "heap-buffer-overflow" in python("-c", OVERRUN).stderr
