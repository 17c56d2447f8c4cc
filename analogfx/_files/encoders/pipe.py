"""A WAV on standard output."""

import io
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import soundfile
from numpy.typing import NDArray

from ..._programs import writing_to_pipe
from ..formats import BITS
from ..source import Info
from . import Write

_OPEN_LENGTH = b"\xff" * 4
_PCM, _EXTENSIBLE = 1, 0xFFFE
_FORMAT_CODES = {"FLOAT": 3, "DOUBLE": 3, "ALAW": 6, "ULAW": 7}
_GUID_TAIL = bytes.fromhex("000000001000800000aa00389b71")
# Quad, 5.0, 5.1, 6.1 and 7.1.
_SPEAKER_MASKS = {3: 0x7, 4: 0x33, 5: 0x37, 6: 0x3F, 7: 0x70F, 8: 0x63F}


@contextmanager
def pipe_encoder(like: Info, subtype: str) -> Iterator[Write]:
    """The header leaves the length open, since the input's own may be wrong."""

    def write(samples: NDArray[Any]) -> None:
        data = io.BytesIO()
        soundfile.write(data, samples, like.rate, subtype, "LITTLE", "RAW")
        _send(data.getvalue())

    _send(_header(like, subtype))
    yield write


def _header(like: Info, subtype: str) -> bytes:
    code, bits = _FORMAT_CODES.get(subtype, _PCM), BITS[subtype]
    extension = b"" if code == _PCM else bytes(2)
    if mask := _SPEAKER_MASKS.get(like.channels):
        code, extension = _EXTENSIBLE, struct.pack("<HHIH", 22, bits, mask, code) + _GUID_TAIL
    frame_bytes = like.channels * bits // 8
    shape = (code, like.channels, like.rate, like.rate * frame_bytes, frame_bytes, bits)
    chunk = struct.pack("<4sIHHIIHH", b"fmt ", 16 + len(extension), *shape) + extension
    return b"RIFF" + _OPEN_LENGTH + b"WAVE" + chunk + b"data" + _OPEN_LENGTH


def _send(data: bytes) -> None:
    """Unbuffered, so that a closed pipe leaves Python nothing to complain of at exit."""
    output = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)
    with writing_to_pipe():
        while data:
            data = data[output.write(data) or 0 :]
