"""Speech for tests, spoken by espeak-ng. It is mono, and digitally silent between sentences."""

import io
import subprocess
from functools import cache

import numpy as np
import soundfile
from scipy.signal import resample_poly, sosfilt

from .signals import from_db

VOICES = ("en-gb", "en-us+f3", "en-us+m3", "de+f2")
TEXT = (
    "She sells six sorts of cheese at the south side of the station. "
    "Nobody knew why the old mill wheel was turning all night long. "
    "Pack a big blue box with a dozen jugs, and bring it back on Thursday."
)
K_WEIGHTING_AT_48_KHZ = [
    [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585],
    [1, -2, 1, 1, -1.99004745483398, 0.99007225036621],
]


@cache
def spoken(text, voice, rate_hz):
    command = ["espeak-ng", "--stdout", "-v", voice, "-a", "50", text]
    wav = subprocess.run(command, capture_output=True, check=True).stdout
    audio, own_rate_hz = soundfile.read(io.BytesIO(wav))
    return resample_poly(audio, rate_hz, own_rate_hz)


def speech(seconds=None, rate_hz=48_000, *, peak_db=-12, voice=VOICES[0], text=TEXT):
    """The text, cut or repeated to fill the time. It holds nothing above 11 kHz."""
    audio = spoken(text, voice, rate_hz)
    if seconds is not None:
        audio = np.resize(audio, round(seconds * rate_hz))
    return audio * from_db(peak_db) / np.max(np.abs(audio))


def loudness_lufs(audio, rate_hz):
    """The integrated loudness of mono or stereo, straight from ITU-R BS.1770."""
    audio = resample_poly(np.reshape(audio, (len(audio), -1)), 48_000, rate_hz)
    power = np.sum(sosfilt(K_WEIGHTING_AT_48_KHZ, audio, axis=0) ** 2, axis=1)
    tenths = power[: len(power) // 4800 * 4800].reshape(-1, 4800).mean(axis=1)
    blocks = np.convolve(tenths, np.full(4, 0.25), "valid")
    blocks = blocks[blocks > 10 ** ((-70 + 0.691) / 10)]
    return -0.691 + 10 * np.log10(np.mean(blocks[blocks > 0.1 * np.mean(blocks)]))
