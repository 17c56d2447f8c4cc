"""A capture as text, which docs/capture.md defines. This module imports no numpy."""

import re
import textwrap
from pathlib import Path
from typing import Any

from ..._errors import PresetError, suggest
from ..._text import printable
from ..._yaml.fault import Fault, quoted
from ..._yaml.source import decode, is_pipe, normalised, read_bytes
from ..._yaml.tree import Entry, Mapping, Node, Scalar, Sequence, parse
from .model import VERSIONS, Capture, limits_of

NEWEST = max(VERSIONS)
REQUIRED = (
    "rate_hz",
    "filter_hz",
    "filter_db",
    "detector_attack_ms",
    "detector_release_ms",
    "curve_level_db",
    "curve_gain_db",
    "smoother_attack_ms",
    "smoother_release_ms",
    "smoother_weights",
)
_WIDTH = 92
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def capture_text(capture: Capture) -> str:
    """YAML that reads back as an equal capture."""
    lines = [f"version: {capture.version}"]
    for name, limits in limits_of(type(capture)).items():
        value = getattr(capture, name)
        text = f"[{', '.join(map(_spelled, value))}]" if limits.sizes else _spelled(value)
        lines.append(f"# {limits.help}")
        lines += textwrap.wrap(
            f"{name}: {text}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False
        )
    return "\n".join(lines) + "\n"


def json_schema() -> dict[str, Any]:
    return {"type": "object", "oneOf": [_schema(kind) for kind in VERSIONS.values()]}


def _schema(kind: type[Capture]) -> dict[str, Any]:
    properties: dict[str, Any] = {"version": {"const": kind.version}}
    for name, (low, high, sizes, about) in limits_of(kind).items():
        schema: dict[str, Any] = {"type": "number", "minimum": low, "maximum": high}
        if sizes:
            schema = {"type": "array", "items": schema, "minItems": sizes[0], "maxItems": sizes[-1]}
        properties[name] = {"description": about, **schema}
    return {
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        "required": ["version", *REQUIRED],
    }


def read_capture(path: Path) -> Capture:
    """From a file that is a capture, or is a preset with one capture in it."""
    try:
        if "\0" in str(path) or is_pipe(path):
            raise Fault(None, "This is not a file that can hold a capture.")
        root = parse(normalised(decode(read_bytes(path, "capture")).text), "capture")
        if not isinstance(root, Mapping):
            raise Fault(root.line, 'This is not a capture. "analogfx capture fit" makes one.')
        return capture_of(_held_by(root.entries["chain"]) if "chain" in root.entries else root)
    except Fault as fault:
        raise PresetError(printable(fault.in_file(path))) from None


def _held_by(chain: Entry) -> Mapping:
    """A path here is not followed, so no file can lead back to itself."""
    items = chain.value.items if isinstance(chain.value, Sequence) else []
    entries = [item.entries.get("capture") for item in items if isinstance(item, Mapping)]
    held = [entry.value for entry in entries if entry and isinstance(entry.value, Mapping)]
    if len(held) != 1:
        raise Fault(
            chain.key.line,
            f"This preset holds {len(held)} captures of its own. Name a file that holds one.",
        )
    return held[0]


def capture_of(mapping: Mapping) -> Capture:
    """Raises Fault."""
    entries = dict(mapping.entries)
    kind = _kind(entries.pop("version", None), mapping.line)
    for name, (key, _) in entries.items():
        if name not in limits_of(kind):
            advice = suggest(name, limits_of(kind))
            raise Fault(key.line, f"A capture has no key {quoted(key.text)}. {advice}")
    if missing := [name for name in REQUIRED if name not in entries]:
        raise Fault(mapping.line, f"The capture is incomplete: it has no {', '.join(missing)}.")
    values = {name: _value(name, entry.value) for name, entry in entries.items()}
    try:
        return kind(**values)  # type: ignore[arg-type]
    except PresetError as error:
        culprit = entries.get(str(error).partition(" ")[0])  # each message starts with its field
        raise Fault(culprit.key.line if culprit else mapping.line, str(error)) from None


def _kind(entry: Entry | None, line: int) -> type[Capture]:
    if entry is None:
        raise Fault(line, f'A capture needs a version, as in "version: {NEWEST}".')
    version = _number("version", entry.value)
    if version > NEWEST:
        raise Fault(
            entry.key.line,
            f"This capture is version {version:g}, which is newer than this analogfx reads "
            f"({NEWEST}). Upgrade analogfx.",
        )
    if version not in VERSIONS:
        known = " or ".join(map(str, VERSIONS))
        raise Fault(entry.key.line, f"version must be {known}, not {version:g}.")
    return VERSIONS[int(version)]


def _value(name: str, node: Node) -> float | list[float]:
    if isinstance(node, Sequence):
        return [_number(name, item) for item in node.items]
    return _number(name, node)


def _number(name: str, node: Node) -> float:
    text = node.text.strip() if isinstance(node, Scalar) else "..."
    if len(text) > 40 or not _NUMBER.fullmatch(text):
        raise Fault(node.line, f"{name} takes numbers such as -1.5, not {quoted(text)}.")
    return float(text)


def _spelled(value: float) -> str:
    return repr(value + 0).removesuffix(".0")
