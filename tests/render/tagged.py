"""Files that ffmpeg has tagged, and what ffprobe finds in a file."""

import json
import subprocess
from pathlib import Path

from tests.render.takes import ffmpeg, tones, write

TITLE = "Épisode 12: Tōkyō 東京, Москва, مرحبا 🎙"
CHAPTERS = "".join(
    f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start_ms}\nEND={start_ms + 200}\ntitle={title}\n"
    for start_ms, title in ((0, "Début"), (200, "終わり"))
)
WITH_COVER = ("mp3", "flac", "m4a")


def tagged(name, *options):
    """0.4 s with a title, an unusual tag, ReplayGain, and chapters and a cover where they fit."""
    tags = f"title={TITLE}\ncomposer=Dvořák\nREPLAYGAIN_TRACK_GAIN=-7.5 dB\n"
    Path("tags.txt").write_text(f";FFMETADATA1\n{tags}{CHAPTERS}", encoding="utf-8")
    inputs = ["-i", write("plain.wav", tones(19_200)), "-i", "tags.txt"]
    if name.endswith(WITH_COVER):
        inputs += ["-f", "lavfi", "-i", "testsrc=s=16x16:r=1:d=1", "-map", "0", "-map", "2"]
        inputs += ["-c:v", "png", "-disposition:v", "attached_pic"]
    ffmpeg(*inputs, "-map_metadata", "1", *options, name)
    return Path(name)


def probe(name):
    shown = ["-show_format", "-show_streams", "-show_chapters", "-show_data_hash", "md5"]
    shown += ["-show_entries", "packet=codec_type,data_hash,size", "-of", "json"]
    return json.loads(subprocess.check_output(["ffprobe", "-v", "error", *shown, name]))


def tags_in(found):
    """Of the file and its audio, without the names of the programs that wrote it."""
    tags = found["format"].get("tags", {}) | found["streams"][0].get("tags", {})
    return {name.lower(): text for name, text in tags.items() if name.lower() != "encoder"}


def pictures_in(found):
    return [each["data_hash"] for each in found["packets"] if each["codec_type"] == "video"]


def chapters_in(found):
    return [(each["start_time"], each["tags"]["title"]) for each in found["chapters"]]
