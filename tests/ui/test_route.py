"""The input, the output and mute, as both displays show them."""

import io
from dataclasses import replace

import pytest

from analogfx._meters import Level
from analogfx._ui.plain import PlainDisplay

from .test_dashboard import ASCII, BUSY, HELPING, STRIP, drawn, row_with

ROUTED = replace(STRIP, input_name="Duo", output_name="Phones", sockets=(1,), trim_db=6.0)


def logged(*statuses):
    display = PlainDisplay(stream := io.StringIO())
    for status in statuses:
        display.show(replace(status, seconds=0))
    return stream.getvalue().splitlines()[1:]


def test_both_displays_name_the_input_its_socket_its_trim_and_the_output():
    assert row_with("Duo, socket 2, trim +6.0 dB  →  Phones", drawn(ROUTED))
    unnamed = replace(STRIP, device="Card", sockets=(0, 1), trim_db=-3, trim_is_remembered=True)
    assert logged(ROUTED, ROUTED, unnamed)[::2] == [
        "Input: Duo, socket 2, trim +6.0 dB. Output: Phones.",
        "Input: Card, sockets 1 and 2, remembered trim -3.0 dB. Output: Card.",
    ]


def test_long_names_give_way_to_the_socket_and_the_trim():
    status = replace(ROUTED, input_name="Duo " * 40, output_name="Phones " * 40)
    assert "  >  Phones" in row_with("~, socket 2, trim +6.0 dB", drawn(status, 50, theme=ASCII))


def test_the_advice_for_a_silent_socket_is_a_key_or_else_an_option():
    status, news = (
        replace(ROUTED, better_sockets=(0,)),
        "Socket 2 is silent, but socket 1 has signal.",
    )
    assert row_with(f"{news} Press i to switch.", drawn(replace(status, has_keys=True)))
    assert logged(status, status)[1:] == [f"{news} Use --input-channels 1."]


@pytest.mark.parametrize("expected_db", [-6, -12, -30])
def test_the_mark_stands_where_a_peak_of_the_expected_level_would(expected_db):
    peaking = replace(STRIP, inputs=(Level(10 ** (expected_db / 20)),))
    marked = replace(STRIP, inputs=(Level(),), expected_peak_db=expected_db)
    peak, mark = (row_with("  IN ", drawn(each, theme=ASCII)) for each in (peaking, marked))
    assert mark.index("v") == peak.index("|")


@pytest.mark.parametrize("status", [BUSY, HELPING], ids=["busy", "helping"])
def test_mute_fills_a_row_at_every_size_whatever_else_is_shown(status):
    for width in (4, 20, 80):
        for height in (1, 2, 3, 8, 14, 24):
            rows = drawn(replace(status, sockets=(0,)), width, height, ASCII)
            assert any(set(row.split()) - {"///"} == {"MUTE"} for row in rows), (width, height)


def test_the_log_tells_of_mute_at_once_and_of_its_end():
    muted = replace(STRIP, muted=True)
    lines = logged(STRIP, muted, muted, STRIP, STRIP)
    assert lines == ["MUTED: no sound goes out.", "The sound is back on."]
