"""An entry's value as the kind of thing that it must be, or a Fault that says what is wrong."""

from .fault import Fault
from .tree import MAX_KEY_LENGTH, Entry, Mapping, Scalar, is_null


def mapping_of(entry: Entry, example: str) -> dict[str, Entry]:
    if is_null(entry.value):
        return {}
    if not isinstance(entry.value, Mapping):
        raise Fault(
            entry.key.line,
            f'{entry.key.text} must have lines such as "{example}" indented below it.',
        )
    return entry.value.entries


def text_of(entry: Entry) -> str:
    if not isinstance(entry.value, Scalar):
        raise Fault(
            entry.key.line,
            f"{entry.key.text} takes one value, not a list or a mapping. "
            "Check the indentation, and put text with [ or { in quotes.",
        )
    return "" if is_null(entry.value) else entry.value.text.strip()


def word_of(entry: Entry) -> str:
    text = text_of(entry)
    if not text:
        raise Fault(entry.key.line, f"{entry.key.text} has no value.")
    if len(text) > MAX_KEY_LENGTH:
        raise Fault(entry.key.line, f"{entry.key.text} is over {MAX_KEY_LENGTH} characters long.")
    return text
