"""Speech for tests, spoken by espeak-ng. It is mono, and digitally silent between sentences."""

import io
import subprocess
from functools import cache

import numpy as np
import soundfile
from scipy.signal import resample_poly

from .signals import from_db

VOICES = ("en-gb", "en-us+f3", "en-us+m3", "de+f2")
TEXT = (
    "She sells six sorts of cheese at the south side of the station. "
    "Nobody knew why the old mill wheel was turning all night long. "
    "Pack a big blue box with a dozen jugs, and bring it back on Thursday."
)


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
