"""Reading an impulse response from any audio file."""

from pathlib import Path

import numpy as np

from ..._errors import PresetError
from ..._files import AudioFileError, AudioReader
from ..._text import printable
from .model import ImpulseResponse, Unusable, check_shape


def read_response(path: Path) -> ImpulseResponse:
    """Raises a PresetError that names the file."""
    try:
        if "\0" in str(path):
            raise Unusable("No file can have this name.")
        with AudioReader(path) as reader:
            return ImpulseResponse.of(_samples(reader), reader.rate, printable(path.stem))
    except AudioFileError as error:
        raise PresetError(printable(str(error))) from None
    except Unusable as error:
        raise PresetError(printable(f"{path}: {error}")) from None


def _samples(reader: AudioReader) -> np.ndarray:
    """It stops at the limit, since a header may not tell the length."""
    blocks, frames = [np.empty((0, reader.channels), np.float32)], 0
    for block in reader.blocks():
        frames += len(block)
        check_shape(frames, reader.channels, reader.rate)
        blocks.append(block)
    if reader.damage:
        raise Unusable(f"{reader.damage} Get a whole copy.")
    return np.concatenate(blocks)
