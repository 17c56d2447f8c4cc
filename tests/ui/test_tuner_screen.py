import pytest
from rich.color import ColorSystem

from analogfx._tuner import Note
from analogfx._ui import Status
from analogfx._ui.theme import Theme
from analogfx._ui.tuner_screen import tuner_frame

COLOURED, ASCII = Theme(ColorSystem.TRUECOLOR, "utf-8"), Theme(None, "ascii")


def screen(note, width=80, height=24, theme=COLOURED, **facts):
    lines = tuner_frame(theme, Status(name="Lead", tuning=True, note=note, **facts), width, height)
    return ["".join(part.text for part in line) for line in lines]


@pytest.mark.parametrize("note", [None, Note("C#4", -50, 269.3), Note("E2", 50, 84.8)])
def test_it_fills_a_terminal_of_any_size_exactly(note):
    for width in (1, 9, 30, 80, 200):
        for height in (1, 2, 4, 5, 9, 10, 15, 24, 60):
            rows = screen(note, width, height, ASCII, error="A long complaint. " * 20)
            assert [len(row) for row in rows] == [width] * height
            assert "".join(rows).isascii()


@pytest.mark.parametrize(("width", "height", "least_rows"), [(80, 24, 10), (120, 40, 15)])
def test_the_letters_are_large(width, height, least_rows):
    rows = screen(Note("E2", 0, 82.41), width, height)
    assert sum("████" in row for row in rows) >= least_rows


def test_a_small_terminal_still_names_the_note():
    assert "E2   FLAT" in "".join(screen(Note("E2", -8, 82.0), 40, 4))


def test_the_needle_moves_for_each_cent_and_needs_no_colour():
    places = []
    for cents, word in [
        (-40, "FLAT"),
        (-1, "IN TUNE"),
        (0, "IN TUNE"),
        (1, "IN TUNE"),
        (2, "SHARP"),
    ]:
        rows = screen(Note("E2", cents, 82.41), theme=ASCII)
        assert word in "".join(rows)
        places.append(next(row for row in rows if "|" in row).index("###"))
    assert places == sorted(set(places))
