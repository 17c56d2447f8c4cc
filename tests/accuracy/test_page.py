"""docs/accuracy.md and the tool that fills it agree."""

import re

import pytest

from docs.tools.accuracy import page
from docs.tools.accuracy.__main__ import BLOCKS

TEXT = page.PAGE.read_text(encoding="utf-8")


def test_every_block_of_the_page_has_a_maker_and_is_filled():
    blocks = dict(re.findall(r"<!-- (\S+) -->(.*?)<!-- end -->", TEXT, re.S))
    assert list(blocks) == list(BLOCKS)
    assert all(text.strip() for text in blocks.values())


def test_the_page_shows_every_picture_and_misses_none():
    shown = {page.PAGE.parent / path for path in re.findall(r"!\[.*?\]\((.*?)\)", TEXT)}
    assert shown == set(page.PICTURES.iterdir())


def test_filling_replaces_one_block_and_keeps_the_prose():
    before = "one\n<!-- a -->\nold\n<!-- end -->\ntwo\n<!-- b -->\nkept\n<!-- end -->\n"
    assert page.fill(before, "a", r"new \1") == before.replace("old", "\nnew \\1\n")


def test_a_missing_marker_is_an_error():
    with pytest.raises(ValueError, match="<!-- a -->"):
        page.fill("prose", "a", "new")
