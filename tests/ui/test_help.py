from dataclasses import replace

import pytest

from analogfx._ui.help import KNOBS, STAGE, page_count
from tests.support.terminal import Terminal, analogfx

from .test_dashboard import STRIP, drawn

MEANINGS = [meaning for _, meaning in KNOBS + STAGE]


def pages(width, height):
    return [
        drawn(replace(STRIP, helping=True, help_page=page), width, height)
        for page in range(page_count(width, height))
    ]


@pytest.mark.parametrize("size", [(80, 24), (120, 40), (200, 60)])
def test_from_80_by_24_up_one_page_holds_every_key(size):
    [page] = pages(*size)
    words = " ".join(page).split()
    assert [word for meaning in MEANINGS for word in meaning.split() if word not in words] == []


@pytest.mark.parametrize("size", [(60, 15), (60, 8), (40, 12), (30, 7), (24, 3), (60, 1)])
def test_a_small_terminal_has_every_key_beside_its_whole_meaning_on_some_page(size):
    rows = [row for page in pages(*size) for row in page]
    card = [row for row in rows if not any(mark in row for mark in ("OUT", ": ?", "clip", "dropo"))]
    text = " ".join(" ".join(card).split())
    assert [keys for keys, meaning in KNOBS + STAGE if f"{keys} {meaning}" not in text] == []


@pytest.mark.linux
def test_the_question_mark_turns_the_pages_and_then_closes_the_help():
    count, seen = page_count(60, 15), ""
    with Terminal(60, 15) as terminal:
        terminal.run(analogfx("run", "mix-glue", "--backend", "null"))
        terminal.wait_for("FAIRCHILD")
        for page in range(count):
            terminal.press("?")
            seen += terminal.wait_for(f"{page + 1} of {count}: ?")
        terminal.press("?")
        terminal.wait_for("FAIRCHILD")
    assert [meaning for meaning in MEANINGS if meaning not in seen] == []
