"""The OSC addresses of 0.1.0 do what they did, as heard in the recording of a real `run`."""

import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile

from tests.support.remote import free_port, osc, send

RATE_HZ = 48_000
TONE_DB = -30
PATIENCE_S = 60

LOUD = """\
name: Loud and clear
chain:
  - gain
  - {effect: pultec, id: eq, bypass: true, high_boost: 10, bandwidth: 10}
  - {effect: fairchild, bypass: true, threshold: 0}
"""
QUIET = "chain: [{effect: gain, gain_db: -20}]\n"

GAINS_DB = [
    ("/gain/gain_db", -6.5, -6.5),
    ("/bypass", 1, 0),
    ("/bypass", "off", -6.5),
    ("/gain/bypass", True, 0),
    ("/gain/bypass", 0, -6.5),
    ("/preset", 1, -20),
    ("/preset", "Loud and clear", -6.5),
    ("/preset", "quiet", -20),
    ("/preset", 0, -6.5),
    ("/eq/bypass", False, -5.3),
    ("/eq/high_freq_hz", "3k", -1.49),
    ("/eq/bypass", "on", -6.5),
    ("/fairchild/bypass", 0, -6.5),
    ("/fairchild/mode", "mid_side", -6.5),
    ("/fairchild/second/input_db", -6, -12.5),
]
"""An address, its argument, and the gain of 0.1.0 from then on."""


@pytest.fixture
def playing(tmp_path):
    (tmp_path / "loud.yaml").write_text(LOUD)
    (tmp_path / "quiet.yaml").write_text(QUIET)
    tone = 10 ** (TONE_DB / 20) * np.sin(2 * np.pi * 1000 * np.arange(RATE_HZ) / RATE_HZ)
    soundfile.write(tmp_path / "tone.wav", np.outer(tone, [1, -1]), RATE_HZ, "FLOAT")
    port = free_port()
    arguments = f"run loud.yaml quiet.yaml --backend null --no-ui --osc {port} --rate {RATE_HZ}"
    arguments += " --input-channels 1,2 --play tone.wav --record heard.wav"
    with subprocess.Popen(
        [sys.executable, "-m", "analogfx", *arguments.split()],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        yield process, port
        process.kill()


def latest_gain_db(recording):
    try:
        latest, _ = soundfile.read(recording, start=-RATE_HZ // 20)
    except soundfile.LibsndfileError:  # it has no header yet
        return np.nan
    return 10 * np.log10(2 * np.mean(latest**2) + 1e-20) - TONE_DB if len(latest) else np.nan


def wait_for_gain(process, recording, gain_db, after):
    deadline_s = time.monotonic() + PATIENCE_S
    while (heard_db := latest_gain_db(recording)) != pytest.approx(gain_db, abs=0.02):
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline_s, f"{heard_db} dB, not {gain_db}, after {after}"
        time.sleep(0.02)


def test_osc_moves_controls_bypasses_and_changes_the_preset(playing, tmp_path):
    process, port = playing
    wait_for_gain(process, tmp_path / "heard.wav", 0, "the start")
    for address, value, gain_db in GAINS_DB:
        send(port, osc(address, value))
        wait_for_gain(process, tmp_path / "heard.wav", gain_db, f"{address} {value}")
