"""The examples of docs/python.md, each run as it stands."""

import sys
from pathlib import Path
from subprocess import check_output

import pytest
import soundfile

from analogfx import Chain
from tests.guides.pages import blocks
from tests.support.host import TIMEOUT_S
from tests.support.signals import stereo
from tests.support.speech import loudness_lufs, speech

*EXAMPLES, BATCH = blocks("docs/python.md", "python")
RATE_HZ = 48_000
TAKES = ("one.wav", "two.wav")


@pytest.fixture(autouse=True)
def takes(outside_the_repository):
    Path("takes").mkdir()
    for name in TAKES:
        soundfile.write(f"takes/{name}", stereo(speech(2), speech(2)), RATE_HZ)


def test_the_examples_process_a_take_and_save_a_chain():
    names = {}
    exec("".join(EXAMPLES), names)
    assert names["wet"].shape == names["dry"].shape
    assert abs(names["wet"] - names["dry"]).max() > 0.01
    assert names["block"].shape == (512, 2)
    assert Chain.load("lead.yaml")[2].low_boost == 5


@pytest.mark.slow
def test_the_batch_brings_each_take_to_its_loudness():
    Path("batch.py").write_text(BATCH)
    said = check_output([sys.executable, "batch.py"], text=True, timeout=2 * TIMEOUT_S)
    for name in TAKES:
        assert f"takes/{name} -> wet/{name}" in said
        assert loudness_lufs(*soundfile.read(f"wet/{name}")) == pytest.approx(-16, abs=0.2)
