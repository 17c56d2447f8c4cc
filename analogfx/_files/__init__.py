"""Audio files, read and written a block at a time. Importing this loads numpy and libsndfile."""

from .formats import Encoding, choose_encoding
from .reader import AudioReader
from .source import AudioFileError
from .writer import AudioWriter

__all__ = ["AudioFileError", "AudioReader", "AudioWriter", "Encoding", "choose_encoding"]
