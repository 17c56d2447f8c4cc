"""From a .nam file to JSON, within limits that keep a refusal quick."""

import json
import stat
from pathlib import Path
from typing import Any

from ..._signatures import audio_format_name
from ..._yaml.fault import Fault

MAX_BYTES = 32_000_000
MAX_VALUES = 1_000_000
MAX_BRACKETS = 50_000
"""A list or an object takes far more memory than its two bytes in the file."""


def read_source(path: Path) -> bytes:
    """Raises Fault."""
    try:
        status = path.stat()
        # Opening a pipe waits for a writer, and opening a device may set it going.
        if not stat.S_ISREG(status.st_mode):
            raise Fault(None, "This is not an ordinary file. Name one .nam file.")
        with path.open("rb") as file:
            return file.read(min(status.st_size, MAX_BYTES) + 1)
    except OSError as error:
        raise Fault(None, f"{error.strerror}.") from None
    except ValueError:
        raise Fault(None, "This is not a file's name.") from None


def parse_json(source: bytes) -> dict[str, Any]:
    """Raises Fault."""
    _check_kind(source)
    _check_size(source)
    try:
        root = json.loads(source.decode(json.detect_encoding(source), "replace"))
    except json.JSONDecodeError as error:
        ends = error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated")
        what = "ends too soon" if ends else f"is not valid JSON at column {error.colno}"
        raise Fault(error.lineno, f"The model {what}. Download it again.") from None
    except RecursionError:
        raise Fault(None, "This is nested too deeply to be a NAM model.") from None
    except ValueError:
        raise Fault(None, "This holds a number too long to be in a NAM model.") from None
    if not isinstance(root, dict):
        raise Fault(1, "This is not a NAM model, which is one JSON object.")
    return root


def _check_kind(source: bytes) -> None:
    if audio_format := audio_format_name(source):
        raise Fault(
            None,
            f"This is an audio file ({audio_format}), not a NAM model. "
            'The "ir" effect plays a cabinet\'s response.',
        )
    if source.startswith(b"PK\3\4"):
        raise Fault(None, "This is a zip archive. Unpack it, and name a .nam file from it.")
    if source.lstrip().startswith(b"<"):
        raise Fault(1, "This is a web page, not a NAM model. Download the .nam file itself.")
    if not source.strip():
        raise Fault(None, "The file is empty. Download it again.")


def _check_size(source: bytes) -> None:
    if len(source) > MAX_BYTES:
        limit = f"{MAX_BYTES / 1e6:g} MB"
    elif source.count(b",") > MAX_VALUES:
        limit = f"{MAX_VALUES:,} values"
    elif source.count(b"[") + source.count(b"{") > MAX_BRACKETS:
        limit = f"{MAX_BRACKETS:,} lists and objects"
    else:
        return
    raise Fault(None, f"The file is too large: the limit for a NAM model is {limit}.")
