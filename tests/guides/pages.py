"""What a page tells its reader to save and to type."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
FENCED = re.compile(r"(?ms)^```(\w*)\n(.*?)^```\n")
SPAN = re.compile(r"`([^`]+)`")
FILE_NAME = re.compile(r"`([^`\s]+\.(?:yaml|cir|service))`")


class File(NamedTuple):
    name: str
    text: str


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return [text for kind, text in FENCED.findall(read(page)) if kind == language]


def steps(page):
    """Each File and each command, in order. A block is the file last named in the text above it."""
    parts = FENCED.split(read(page) + "\n```sh\n```\n")
    for prose, language, text in zip(parts[:-1:3], parts[1::3], parts[2::3], strict=True):
        assert not re.search(r"(?m)^(    |\t| *```)", prose), f"{page}: fence this block:\n{prose}"
        yield from filter(_is_command, SPAN.findall(prose.replace("\n", " ")))
        if language == "sh":
            yield from _commands(text)
            continue
        names = FILE_NAME.findall(prose)
        assert names, f"{page} does not say what to save this as:\n{text}"
        yield File(names[-1], text)
        yield from _commands("\n".join(re.findall(r"(?m)^ExecStart=((?:.*\\\n)*.*)", text)))


def options(page):
    """Those that stand alone, such as `--block 64`."""
    return [span for span in SPAN.findall(FENCED.sub("", read(page))) if span.startswith("--")]


def _is_command(span):
    return re.match(r"[a-z][\w.-]* ", span)


def _commands(text):
    for line in text.replace("\\\n", " ").splitlines():
        if words := line.partition("#")[0].split():
            yield " ".join(words).replace("%h", "~")
