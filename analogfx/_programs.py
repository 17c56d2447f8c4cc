"""Other programs, and the pipes and command lines between us, where Windows differs."""

import errno
import os
import re
import select
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

APART: dict[str, Any]
"""For Popen: the program is out of reach of Ctrl-C, which is ours to handle."""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW}  # a console of its own, unseen
else:
    APART = {"start_new_session": True}


def shell_word(text: object) -> str:
    """As a user would type it. cmd.exe knows only double quotes, and no name can hold those."""
    if sys.platform != "win32":
        return shlex.quote(str(text))
    return str(text) if re.fullmatch(r"[\w.:\\/+-]+", str(text)) else f'"{text}"'


@contextmanager
def writing_to_pipe() -> Iterator[None]:
    """Raises BrokenPipeError if the reader has gone, which Windows calls an invalid argument."""
    try:
        yield
    except OSError as error:
        from_write = error.filename is None and not getattr(error, "winerror", None)
        if sys.platform == "win32" and error.errno == errno.EINVAL and from_write:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def is_readable(stream: IO[Any], within_s: float) -> bool:
    """Whether a read would return without waiting. True also if that cannot be known."""
    with suppress(OSError):
        if sys.platform == "win32":
            from _winapi import PeekNamedPipe
            from msvcrt import get_osfhandle

            deadline_s = time.monotonic() + within_s
            while not PeekNamedPipe(get_osfhandle(stream.fileno()))[0]:
                if time.monotonic() >= deadline_s:
                    return False
                time.sleep(0.001)
        else:
            return bool(select.select([stream], [], [], within_s)[0])
    return True
