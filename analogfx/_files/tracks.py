"""Choosing one of a file's audio tracks, and naming the rest. Streams are as ffprobe lists them."""

from pathlib import Path
from typing import Any

from .source import AudioFileError, Undecodable

Stream = dict[str, Any]


def check_track(path: Path, track: int | None, count: int) -> None:
    if track is not None and not 1 <= track <= count:
        raise AudioFileError(path, f"There is no audio track {track}: it has {count}.")


def pick_track(path: Path, streams: list[Stream], track: int | None) -> Stream:
    if not (tracks := _of_kind(streams, "audio")):
        raise Undecodable("ffmpeg finds no audio in it")
    check_track(path, track, len(tracks))
    return tracks[(track or 1) - 1]


def left_out(streams: list[Stream], picked: Stream) -> list[str]:
    tracks = enumerate(_of_kind(streams, "audio"), 1)
    others = [_describe(number, stream) for number, stream in tracks if stream is not picked]
    notes = [f"Left out {', '.join(others)}. Choose with render's --track."] if others else []
    for kind, name in (("video", "video"), ("subtitle", "subtitles")):
        if any(not s.get("disposition", {}).get("attached_pic") for s in _of_kind(streams, kind)):
            notes.append(f"Left out the {name}.")
    return notes


def _of_kind(streams: list[Stream], kind: str) -> list[Stream]:
    return [stream for stream in streams if stream.get("codec_type") == kind]


def _describe(number: int, stream: Stream) -> str:
    tags = {name.lower(): text for name, text in stream.get("tags", {}).items()}
    label = tags.get("title") or tags.get("language", "und")
    return f"audio track {number}" + ("" if label == "und" else f" ({label})")
