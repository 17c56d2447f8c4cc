"""Remake presets/captured-flatline.yaml: python -m docs.tools.example_capture"""

import subprocess
import sys
import tempfile
from pathlib import Path

PRESET = Path(__file__).parents[2] / "presets/captured-flatline.yaml"
PEDAL = "chain: [{effect: flatline, sustain: 8, output_db: -13}]"
HEAD = """\
# Made by `analogfx capture fit` from the test signal, played through our simulated flatline
# at sustain 8 and output_db -13. No hardware was recorded.
version: 1
name: Captured Flatline
description: An example capture, made from our own flatline model and not from hardware.
input_peak_db: -12  # for your hardest strum
midi:
  11: captured.mix
  80: bypass
  81: mute
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pedal.yaml").write_text(PEDAL, encoding="utf-8")
        for command in (
            "capture signal -o dry.wav",
            "render pedal.yaml dry.wav -o wet.wav --subtype FLOAT",
            "capture fit --pair dry.wav wet.wav -o fitted.yaml",
        ):
            arguments = [sys.executable, "-m", "analogfx", *command.split()]
            subprocess.run(arguments, cwd=folder, check=True)
        fitted = Path(folder, "fitted.yaml").read_text(encoding="utf-8")
    PRESET.write_text(HEAD + fitted[fitted.index("chain:") :], encoding="utf-8")


if __name__ == "__main__":
    main()
