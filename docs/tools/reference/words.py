"""Markdown for running text."""

from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    """As in "`a`, `b` and `c`"."""
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def entry(name: str, facts: str, meaning: str = "") -> str:
    """One item of a list."""
    return f"- `{name}`" + f" ({facts})" * bool(facts) + f": {meaning}" * bool(meaning)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))
