"""Choosing one of a file's audio tracks, and naming the rest. Streams are as ffprobe lists them."""

from pathlib import Path
from typing import Any

from .origin import Origin, is_picture
from .source import AudioFileError, Undecodable

Stream = dict[str, Any]


def check_track(path: Path, track: int | None, count: int) -> None:
    if track is not None and not 1 <= track <= count:
        raise AudioFileError(path, f"There is no audio track {track}: it has {count}.")


def pick_track(path: Path, streams: list[Stream], track: int | None) -> Stream:
    if not (tracks := _of_kind(streams, "audio")):
        if any(stream.get("width") for stream in streams):
            raise AudioFileError(path, "This is not an audio file: it has a picture but no sound.")
        raise Undecodable("ffmpeg finds no audio in it")
    check_track(path, track, len(tracks))
    return tracks[(track or 1) - 1]


def left_out(origin: Origin, suffix: str) -> list[str]:
    """What an output of this kind lacks, or has without the chain."""
    kept = origin.streams_kept_in(suffix)
    notes = []
    for number, stream in enumerate(_of_kind(origin.streams, "audio"), 1):
        if stream is not origin.stream:
            name = _describe(number, stream)
            fate = f"Copied {name} as it was" if stream in kept else f"Left out {name}"
            notes.append(f"{fate}. To render it, give --track {number}.")
    lost = [stream for stream in origin.streams if stream not in kept]
    if any(map(is_picture, lost)):
        notes.append("Left out the video. To keep it, give -o a video's name.")
    if _of_kind(lost, "subtitle"):
        notes.append("Left out the subtitles.")
    return notes


def _of_kind(streams: list[Stream], kind: str) -> list[Stream]:
    return [stream for stream in streams if stream.get("codec_type") == kind]


def _describe(number: int, stream: Stream) -> str:
    tags = {name.lower(): text for name, text in stream.get("tags", {}).items()}
    label = tags.get("title") or tags.get("language", "und")
    return f"audio track {number}" + ("" if label == "und" else f" ({label})")
