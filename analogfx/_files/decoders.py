"""Which decoder reads a part: libsndfile if it can read all of it, and otherwise ffmpeg."""

from pathlib import Path

from .._programs import shell_word
from .._signatures import audio_format_name
from . import ffmpeg
from .parts import Part, Window
from .sndfile import SndfileSource
from .source import AudioFileError, Source, Undecodable
from .tracks import check_track


def open_part(path: Path, part: Part, track: int | None) -> Source:
    try:
        if part.has_tracks:
            raise Undecodable("it has several tracks")
        source = SndfileSource(path, part)
    except Undecodable as error:
        reason = str(error)
    else:
        if (track or 1) == 1 and not (source.length_is_a_guess and ffmpeg.is_installed()):
            return source
        source.close()
        check_track(path, track, 1)
    with Window(path, part) as window:
        format_name = audio_format_name(window.read(16) or b"")
    if ffmpeg.is_installed():
        try:
            return ffmpeg.FfmpegSource(path, part, track)
        except Undecodable as error:
            what = f"This {format_name} file is truncated or damaged" if format_name else None
            raise AudioFileError(path, f"{what or 'This is not an audio file'}: {error}.") from None
    what = f"this {format_name} file" if format_name else "this as audio"
    command = f"ffmpeg -i {shell_word(path)} converted.wav"
    raise AudioFileError(
        path,
        f"Cannot read {what} ({reason}). Install ffmpeg, and analogfx will use it; "
        f"or convert the file elsewhere, as with: {command}",
    )
