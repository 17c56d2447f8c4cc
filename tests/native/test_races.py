"""The queues and the engine under ThreadSanitizer."""

import os
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
CSRC = HERE.parents[1] / "csrc"


def test_the_queues_and_the_engine_have_no_data_race_and_a_planted_one_is_found(tmp_path):
    """One test, so that a parallel run compiles only once."""
    sources = [HERE / "races.c", *CSRC.glob("engine/*.c")]
    flags = ["-std=c11", "-O1", "-fsanitize=thread", "-pthread", "-Wno-psabi", f"-I{CSRC}"]
    flags.append("-Dafx_avx2_kernels=afx_portable_kernels")
    subprocess.run(["cc", *flags, *sources, "-o", tmp_path / "races", "-lm"], check=True)

    def play(scene):
        # The sanitizer cannot cope with the address randomisation of newer kernels.
        return subprocess.run(
            ["setarch", "-R", tmp_path / "races", scene],
            env=os.environ | {"TSAN_OPTIONS": "halt_on_error=1"},
            capture_output=True,
            text=True,
            timeout=120,
        )

    for scene in ("ring", "engine"):
        result = play(scene)
        assert (result.returncode, result.stderr) == (0, ""), scene
    assert "ThreadSanitizer: data race" in play("two-writers").stderr
