"""The true end of the samples in WAV, Wave64, AIFF, CAF and AU.

A header is believed if it ends the samples where chunks, tags, another file or nothing follows.
"""

import re
from typing import BinaryIO

from ..._signatures import audio_format_name
from ..layouts import Layout
from .data import CHUNK_NAME, KNOWN_CHUNK, Data, find_data
from .mpeg import starts_frames
from .part import Part, read_at, search
from .tags import TAG_HEAD_BYTES, before_tags, tag_bytes

_NEXT_FILE = {
    b"RIFF": rb"RIFF....WAVE",
    b"RIFX": rb"RIFX....WAVE",
    b"RF64": rb"RF64....WAVE",
    b"FORM": rb"FORM....AIF[FC]",
    b"riff": rb"riff\x2e\x91\xcf\x11",
    b"caff": rb"caff\0\x01\0\0desc",
    b".snd": rb"\.snd\0\0\0.....\0\0\0",
}
_WEAK_SIGNATURES = (None, "MP3", "AAC", "AC-3")  # two bytes, which samples often match
_CONVINCING_FRAMES = 8
_MAX_PADDING_BYTES = 4096
_MAX_TRAILER_BYTES = 4 << 20
_MAX_TRAILERS = 1000


def find_part(file: BinaryIO, start: int, end: int) -> Part:
    data = find_data(file, start, end)
    if data is None:
        return Part(start, end)
    stated_end = data.start + data.size
    if data.size >= data.lead_bytes:
        # A 32-bit size wraps at 4 GB.
        for audio_end in range(stated_end, end + 1, 2**32):
            resume, known = _after_trailers(file, data.layout, audio_end, end)
            if resume is None and not known:
                continue
            if audio_end > stated_end:
                return _corrected(data, start, audio_end, resume or end)
            stray_bytes = 0 if resume else end - known
            if data.layout.containers == ("W64",) and audio_end < end:
                # libsndfile would take whatever follows for samples.
                part = _corrected(data, start, audio_end, resume or end)
                return part._replace(understated=False, stray_bytes=stray_bytes)
            return Part(start, resume or end, stray_bytes=stray_bytes)
    pattern = _NEXT_FILE.get(read_at(file, start, 4))
    resume = search(file, pattern, data.start, end) if pattern else end
    if stated_end > resume and not data.left_open:
        return Part(start, resume, cut_short=True)
    return _corrected(data, start, _before_trailers(file, data, resume), resume)


def _corrected(data: Data, start: int, audio_end: int, resume: int) -> Part:
    size = audio_end - data.start
    part = Part(start, audio_end, resume, understated=not data.left_open)
    if size >= 2**31 and data.size_bytes == 4:  # some of the formats count with a sign
        samples_start = data.start + data.lead_bytes
        return part._replace(patches=(data.size_patch(2**30),), samples_start=samples_start)
    return part._replace(patches=(data.size_patch(size),))


def _after_trailers(
    file: BinaryIO, layout: Layout, position: int, end: int
) -> tuple[int | None, int]:
    """Where chunks and tags lead to the end or to another file, if they do.

    Also where the last chunk of a well-known name ends, or 0.
    """
    known = 0
    for _ in range(_MAX_TRAILERS):
        if _is_padding(file, position, end):
            return end, known
        # Not every writer pads a chunk of odd length.
        for padding in range(layout.alignment):
            head = read_at(file, position + padding, TAG_HEAD_BYTES)
            if audio_format_name(head) not in _WEAK_SIGNATURES:
                return position + padding, known
            if starts_frames(file, position + padding, _CONVINCING_FRAMES):
                return position + padding, known
            size = tag_bytes(head)
            if not size and re.match(CHUNK_NAME, head):
                size = layout.header_bytes + layout.body_bytes(head)
            is_known = re.match(KNOWN_CHUNK, head)
            if size and (is_known or position + padding + size <= end):
                break
        else:
            return None, known
        position += padding + size
        known = position if is_known else known
    return None, known


def _is_padding(file: BinaryIO, position: int, end: int) -> bool:
    """Whether the rest is too short for a chunk, a few zeros, or only tags."""
    rest = before_tags(file, position, end) - position if position < end else 0
    return rest < 8 or (rest < _MAX_PADDING_BYTES and not any(read_at(file, position, rest)))


def _before_trailers(file: BinaryIO, data: Data, end: int) -> int:
    """Where the samples end, when the header is no help."""
    end = before_tags(file, data.start, end)
    start = max(data.start, end - _MAX_TRAILER_BYTES)
    tail = read_at(file, start, end - start)
    for match in re.finditer(KNOWN_CHUNK + rb"|ID3[\2-\4]\0", tail):
        head = tail[match.start() : match.start() + TAG_HEAD_BYTES]
        position = start + match.start()
        fits = position + (tag_bytes(head) or data.layout.body_bytes(head)) <= end
        if fits and _after_trailers(file, data.layout, position, end)[0] == end:
            return position
    return end
