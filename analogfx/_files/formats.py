"""Which format and sample type an output gets."""

import shutil
from pathlib import Path
from typing import NamedTuple

import soundfile

from .._errors import UsageError, suggest
from .source import AudioFileError, Info

CONTAINERS = {
    ".wav": "WAV",
    ".wave": "WAV",
    ".bwf": "WAV",
    ".rf64": "RF64",
    ".w64": "W64",
    ".aif": "AIFF",
    ".aiff": "AIFF",
    ".aifc": "AIFF",
    ".caf": "CAF",
    ".au": "AU",
    ".flac": "FLAC",
    ".ogg": "OGG",
    ".oga": "OGG",
    ".opus": "OGG",
    ".mp3": "MP3",
}
# Written only where a name asks for them, since they need ffmpeg. The values are its names.
FFMPEG_CONTAINERS = {
    ".m4a": "ipod",
    ".m4b": "ipod",
    ".mp4": "mp4",
    ".mov": "mov",
    ".mka": "matroska",
    ".mkv": "matroska",
    ".webm": "webm",
}
VIDEO_SUFFIXES = (".mp4", ".mov", ".mkv", ".webm")
STDOUT = Path("-")
READ_ONLY_SUFFIXES = (".m4a", ".m4b", ".aac", ".wma", ".wv", ".ape", ".mka", ".ac3", ".amr")

TAGS = ("title", "artist", "album", "date", "tracknumber", "genre", "comment", "copyright")

# The sample types that keep a file's length, and the bits in each. ADPCM would pad it.
BITS = {
    "PCM_U8": 8,
    "PCM_S8": 8,
    "ULAW": 8,
    "ALAW": 8,
    "PCM_16": 16,
    "PCM_24": 24,
    "PCM_32": 32,
    "FLOAT": 32,
    "DOUBLE": 64,
}
LOSSY = ("VORBIS", "OPUS", "MPEG_LAYER_III", "AAC")
MAX_AUDIO_BYTES = dict.fromkeys(("WAV", "WAVEX", "AIFF"), 2**32 - 2**27)  # room for tags

# Ogg orders surround channels differently: for each of its channels, WAV's number for it.
XIPH_CHANNEL_ORDER = {
    3: (0, 2, 1),
    5: (0, 2, 1, 3, 4),
    6: (0, 2, 1, 4, 5, 3),
    7: (0, 2, 1, 5, 6, 4, 3),
    8: (0, 2, 1, 6, 7, 4, 5, 3),
}

_STAND_INS = {
    "PCM_U8": ("PCM_S8",),
    "PCM_S8": ("PCM_U8",),
    "ALAC_16": ("PCM_16",),
    "ALAC_32": ("PCM_32",),
    "ULAW": ("PCM_16",),
    "ALAW": ("PCM_16",),
    "IMA_ADPCM": ("PCM_16",),
    "MS_ADPCM": ("PCM_16",),
    "GSM610": ("PCM_16",),
}
_LOSSY_RATES_HZ = {
    "MPEG_LAYER_III": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
    "OPUS": (8000, 12000, 16000, 24000, 48000),
    "VORBIS": range(8000, 192_001),
    "AAC": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000),
}
_FFMPEG_SUBTYPES = {
    **dict.fromkeys(("ipod", "mp4", "mov"), ("AAC", "PCM_16", "PCM_24")),  # ALAC
    "matroska": ("OPUS", "VORBIS", "AAC", "PCM_16", "PCM_24"),  # FLAC
    "webm": ("OPUS", "VORBIS"),
}


class Encoding(NamedTuple):
    container: str
    subtype: str
    bitrate_kbps: int | None = None


def subtypes_for(path: Path) -> list[str]:
    """The sample types that can be written to a file of this name."""
    suffix = _suffix(path)
    if suffix in FFMPEG_CONTAINERS:
        if not shutil.which("ffmpeg"):
            raise UsageError(f"{path}: writing {suffix} needs ffmpeg. Install it, or use .wav.")
        return list(_FFMPEG_SUBTYPES[FFMPEG_CONTAINERS[suffix]])
    if suffix not in CONTAINERS:
        known = ", ".join(CONTAINERS | FFMPEG_CONTAINERS)
        raise UsageError(f'{path}: cannot write "{suffix}" files. Use {known}.')
    container = CONTAINERS[suffix]
    if suffix == ".opus":
        return ["OPUS"]
    lossy = {"OGG": ["VORBIS", "OPUS"], "MP3": ["MPEG_LAYER_III"]}
    return lossy.get(container) or [s for s in BITS if soundfile.check_format(container, s)]


def check_subtype(subtype: str, path: Path | None = None) -> str:
    """A user's name for a sample type, in libsndfile's spelling. `path` must be able to hold it."""
    name, known = subtype.upper().replace("-", "_"), [*BITS, *LOSSY]
    if name not in known:
        raise UsageError(f'There is no subtype "{subtype}". {suggest(name, known)}')
    if path and name not in (possible := subtypes_for(path)):
        raise UsageError(
            f"{path}: a {_suffix(path)} file cannot hold {name}, only {', '.join(possible)}."
        )
    return name


def choose_encoding(path: Path, like: Info, subtype: str | None = None) -> Encoding:
    """The format that the name asks for, with the sample type nearest to that of `like`."""
    possible = subtypes_for(path)
    container = (CONTAINERS | FFMPEG_CONTAINERS)[_suffix(path)]
    if subtype is None:
        wishes = (like.subtype, *_STAND_INS.get(like.subtype, ()), "PCM_24", *LOSSY)
        # These are lossy as a rule, and lossless only if the input is one such itself.
        if container in _FFMPEG_SUBTYPES and (like.container or like.subtype not in BITS):
            wishes = (*(s for s in possible if like.rate in _LOSSY_RATES_HZ.get(s, ())), *wishes)
        subtype = next(wish for wish in wishes if wish in possible)
    subtype = check_subtype(subtype, path)
    if subtype in LOSSY and like.rate not in _LOSSY_RATES_HZ[subtype]:
        raise AudioFileError(path, f"This format has no rate of {like.rate} Hz. Use .wav or .flac.")
    if container == "MP3" and like.channels > 2:
        raise AudioFileError(path, f"MP3 cannot hold {like.channels} channels. Use .wav or .flac.")
    if container == "WAV":
        container = _kind_of_wav(like, subtype)
    return Encoding(container, subtype)


def _suffix(path: Path) -> str:
    return ".wav" if path == STDOUT else path.suffix.lower()


def _kind_of_wav(like: Info, subtype: str) -> str:
    audio_bytes = (like.frames or 0) * like.channels * BITS[subtype] // 8
    if like.container == "RF64" or audio_bytes > MAX_AUDIO_BYTES["WAV"]:
        return "RF64"
    return "WAVEX" if like.container == "WAVEX" or like.channels > 2 else "WAV"
