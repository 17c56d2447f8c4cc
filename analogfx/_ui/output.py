"""Writing to a reader that may go away. The sound must outlive it."""

import codecs
import locale
import os
from typing import TextIO


def encoding_of(stream: TextIO) -> str:
    """What is safe to write. Under LC_ALL=C Python writes UTF-8, but the terminal expects ASCII."""
    written = codecs.lookup(stream.encoding or "ascii").name
    if os.name == "posix" and codecs.lookup(locale.getencoding()).name != written:
        return "ascii"
    return written


def write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except BlockingIOError:
        pass
    except OSError:
        # A closed pipe or a hung-up terminal. Later writes, and the flush at exit, would fail too.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        os.close(nowhere)
