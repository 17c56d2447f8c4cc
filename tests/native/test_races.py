"""The queues and the engine under ThreadSanitizer."""

import os
import subprocess
from pathlib import Path

from build_ext import sources

HERE = Path(__file__).parent
CSRC = HERE.parents[1] / "csrc"


def test_the_queues_and_the_engine_have_no_data_race_and_a_planted_one_is_found(tmp_path):
    """One test, so that a parallel run compiles only once."""
    # A meter and a tail: the circuits share nothing more, and are slow to compile.
    (tmp_path / "kinds.h").write_text("EFFECT(gate) EFFECT(delay)\n")
    files = [
        HERE / "races.c",
        *sources(CSRC, tmp_path, ["effects/gate.c", "effects/delay/delay.c"]),
    ]
    files = [file for file in files if "avx2" not in file.name and file.name != "trial.c"]
    flags = ["-std=c11", "-O1", "-fsanitize=thread", "-pthread", "-Wno-psabi", f"-I{CSRC}"]
    flags += [f"-Dafx_avx2_{name}=afx_portable_{name}" for name in ("kernels", "meter_kernels")]
    flags += [f'-DREGISTRY="{tmp_path}/kinds.h"']
    subprocess.run(["cc", *flags, *files, "-o", tmp_path / "races", "-lm"], check=True)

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
