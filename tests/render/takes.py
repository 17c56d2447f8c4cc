"""Audio files to render."""

import subprocess
from pathlib import Path

import numpy as np
import soundfile

RATE_HZ = 48_000


def tones(frames=20_000, channels=1, rate_hz=RATE_HZ):
    """Each channel has a pitch of its own, at -12 dBFS."""
    cycles = np.outer(np.arange(frames) / rate_hz, 50 + 20 * np.arange(channels))
    return (0.25 * np.sin(2 * np.pi * cycles)).astype(np.float32)


def write(name, audio=None, rate_hz=RATE_HZ, **options):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, tones() if audio is None else audio, rate_hz, **options)
    return path


def read(name):
    return soundfile.read(name, dtype="float32", always_2d=True)[0]


def ffmpeg(*arguments):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-nostdin", *arguments])


def files():
    """Every file below the working folder, hidden ones too."""
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file())
