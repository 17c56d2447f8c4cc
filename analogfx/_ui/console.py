"""The modes of a Windows console, which obeys escape codes only when told to."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from ctypes import wintypes

assert sys.platform == "win32"

import msvcrt  # noqa: E402

PROCESSED_OUTPUT, ESCAPE_CODES = 0x1, 0x4
CTRL_C_SIGNALS, WHOLE_LINES, ECHO, KEYS_AS_ESCAPE_CODES = 0x1, 0x2, 0x4, 0x200

_kernel32 = ctypes.WinDLL("kernel32")


def escape_codes(fd: int) -> AbstractContextManager[bool]:
    """Turns them on for a while, and gives whether that worked. NUL and an old console refuse."""
    return _mode(fd, on=PROCESSED_OUTPUT | ESCAPE_CODES)


@contextmanager
def single_keys(fd: int) -> Iterator[None]:
    """With whole lines, Ctrl-S would freeze the meters. Only escape codes can mark a paste."""
    with _mode(fd, on=CTRL_C_SIGNALS, off=WHOLE_LINES | ECHO) as is_console:
        with _mode(fd, on=KEYS_AS_ESCAPE_CODES):
            yield
        if is_console:  # Unseen keys must not reach the shell.
            _kernel32.FlushConsoleInputBuffer(_handle(fd))


@contextmanager
def _mode(fd: int, on: int, off: int = 0) -> Iterator[bool]:
    handle, before = _handle(fd), wintypes.DWORD()
    if not _kernel32.GetConsoleMode(handle, ctypes.byref(before)):
        yield False
        return
    try:
        yield bool(_kernel32.SetConsoleMode(handle, before.value & ~off | on))
    finally:
        _kernel32.SetConsoleMode(handle, before)


def _handle(fd: int) -> wintypes.HANDLE:
    try:
        return wintypes.HANDLE(msvcrt.get_osfhandle(fd))
    except OSError:  # closed
        return wintypes.HANDLE()
