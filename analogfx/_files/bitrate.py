"""Which bit rate a lossy output gets."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from .formats import LOSSY, Encoding
from .origin import Origin
from .source import AudioFileError, Info
from .tags import Tags
from .tags.base import Damaged
from .tags.id3 import read_id3
from .tags.ogg import pages

# By the index in a frame's header, less one: from 32 kHz up, and below.
MP3_KBPS = (
    (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
)
_USUAL_KBPS_A_CHANNEL = {"MPEG_LAYER_III": 96, "AAC": 96, "VORBIS": 96, "OPUS": 64}
_MP3_HEADER = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef]")
_SAMPLED_BYTES = 8 << 20
_SAMPLED_PAGES = 2000
_FEW_PAGES = 4
_SAMPLED_PACKETS = 5000
_OPUS_GRANULES_PER_MS = 48


def with_bitrate(
    encoding: Encoding, path: Path, like: Info, origin: Origin, kbps: int | None
) -> Encoding:
    """`kbps` if it is given, or else about the input's, or else a usual one."""
    if encoding.subtype not in LOSSY:
        return encoding
    least, most = limits_kbps(encoding.subtype, like)
    if kbps is not None and not least <= kbps <= most:
        shape = f"{like.channels} channel{'s' * (like.channels > 1)} at {like.rate} Hz"
        raise AudioFileError(path, f"For {shape}, give --bitrate {least} to {most}, not {kbps}.")
    if kbps is None:
        had_kbps = (_input_kbps(origin) or 0) * max(like.channels / origin.info.channels, 1)
        kbps = round(had_kbps) or _USUAL_KBPS_A_CHANNEL[encoding.subtype] * like.channels
    return encoding._replace(bitrate_kbps=min(max(kbps, least), most))


def limits_kbps(subtype: str, like: Info) -> tuple[int, int]:
    if subtype == "MPEG_LAYER_III":
        return (32, 320) if like.rate >= 32_000 else (8, 160 if like.rate >= 16_000 else 64)
    least, most = {
        "OPUS": (6, 256),
        "AAC": (8, 6 * like.rate // 1000),
        "VORBIS": (32, 240) if like.rate >= 32_000 else (16, 80 if like.rate >= 16_000 else 40),
    }[subtype]
    return least * like.channels, most * like.channels


def vorbis_kbps(head: bytes) -> float | None:
    """The nominal rate that the start of an Ogg Vorbis file states, if it does."""
    header = head.partition(b"\1vorbis")[2]
    return max(int.from_bytes(header[13:17], "little", signed=True), 0) / 1000 or None


def _input_kbps(origin: Origin) -> float | None:
    """Of the audio alone, without cover art. None if it is lossless, or cannot be told."""
    if not origin.is_file or origin.info.subtype not in (*LOSSY, "MPEG_LAYER_II", ""):
        return None
    with origin.path.open("rb") as file, suppress(Damaged):
        if "OGG" in origin.tags.containers and origin.track == 0 and not origin.has_picture:
            return vorbis_kbps(file.read(64)) or _ogg_kbps(file, origin.info)
        if "MP3" in origin.tags.containers and (kbps := _mp3_kbps(file, origin.info.rate)):
            return kbps
    return _probed_kbps(origin)


def _mp3_kbps(file: BinaryIO, rate_hz: int) -> float | None:
    read_id3(file, Tags())
    data = file.read(_SAMPLED_BYTES)
    rates, position = [], len(data) - len(data.lstrip(b"\0"))
    while header := _MP3_HEADER.match(data, position):
        rates.append(kbps := MP3_KBPS[rate_hz < 32_000][(header[0][2] >> 4) - 1])
        padding = header[0][2] >> 1 & 1
        position += kbps * (72_000 if rate_hz < 32_000 else 144_000) // rate_hz + padding
    return sum(rates[1:]) / len(rates[1:]) if rates[1:] else None  # the first may hold no audio


def _ogg_kbps(file: BinaryIO, info: Info) -> float | None:
    file.seek(0)
    granules_per_ms = info.rate / 1000 if info.subtype == "VORBIS" else _OPUS_GRANULES_PER_MS
    ends = [
        (page.serial, page.granule, len(page.body))
        for page in islice(pages(file), _SAMPLED_PAGES)
        if page.granule > 0  # not the headers
    ]
    audio = [(granule, size) for serial, granule, size in ends if serial == ends[0][0]]
    if len(audio) < _FEW_PAGES:  # in a longer file, the first page gives the start: not always 0
        audio.insert(0, (0, 0))
    granules = audio[-1][0] - audio[0][0]
    bits = 8 * sum(size for _, size in audio[1:])
    return bits * granules_per_ms / granules if granules > 0 else None


def _probed_kbps(origin: Origin) -> float | None:
    """Matroska states no rate, so this weighs the first packets."""
    packets = origin.probe(
        *("-select_streams", f"a:{origin.track}", "-read_intervals", f"%+#{_SAMPLED_PACKETS}"),
        *("-show_entries", "packet=size,pts_time"),
    ).get("packets", [])
    packets = [packet for packet in packets if "pts_time" in packet]
    seconds = float(packets[-1]["pts_time"]) - float(packets[0]["pts_time"]) if packets else 0
    bits = 8 * sum(int(packet["size"]) for packet in packets[:-1])
    return bits / seconds / 1000 if seconds > 0 else None
