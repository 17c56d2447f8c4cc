import re
from dataclasses import replace
from pathlib import Path

import pytest
from rich.cells import cell_len
from rich.color import ColorSystem

from analogfx._effects import EFFECTS, Fairchild, Flatline, Gate, Highpass, Pultec
from analogfx._meters import Level
from analogfx._presets import load_preset
from analogfx._ui import Status
from analogfx._ui.dashboard import Dashboard
from analogfx._ui.settings import settings_of
from analogfx._ui.status import Selection
from analogfx._ui.theme import Theme

COLOUR = Theme(ColorSystem.TRUECOLOR, "utf-8")
ASCII = Theme(None, "ascii")
FACTORY_PRESETS = sorted((Path(__file__).parents[2] / "presets").glob("*.yaml"))
STRIP = Status(
    name="Strip",
    description="Every kind of unit.",
    effects=(Highpass(), Gate(), Flatline(), Pultec(low_boost=4.5), Fairchild()),
    reduction_db={"flatline": 3.2, "fairchild": 12.0},
    inputs=(Level(0.5, 0.2), Level(0.1, 0.05)),
    outputs=(Level(0.25, 0.1), Level(1.0, 0.5)),
    device="null (no sound card)",
    sample_rate_hz=44100,
    block_frames=128,
    latency_ms=5.64,
    load=0.12,
    dropouts=3,
    seconds=3725,
)
LONGEST = tuple((list(EFFECTS.values()) * 64)[n](id=f"unit {n:02}") for n in range(64))
WIDE_TEXT = replace(
    STRIP,
    name="名前" * 40,
    description="é🎸" * 90,
    device="装置 " * 30,
    message="言葉 and words " * 40,
    effects=(Fairchild(id="圧縮" * 30), Pultec(id="x" * 64, bypass=True)),
)
BUSY = replace(
    STRIP,
    preset_number=2,
    preset_count=12,
    unsaved=True,
    bypassed=True,
    muted=True,
    recorded_s=65.0,
    has_keys=True,
    selection=Selection(4, "second.threshold"),
    learning="mute",
    error="a.yaml:3: There is no effect.",
    waiting="The audio stopped.",
)
HELPING = replace(BUSY, helping=True)


def drawn(status, width=80, height=24, theme=COLOUR):
    lines = Dashboard(theme).frame(status, 0.0, width, height)
    return ["".join(segment.text for segment in line) for line in lines]


def row_with(text, rows):
    [row] = [row for row in rows if text in row]
    return row


@pytest.mark.parametrize("theme", [COLOUR, ASCII], ids=["colour", "ascii"])
@pytest.mark.parametrize(
    "status",
    [STRIP, Status(name=""), replace(STRIP, effects=LONGEST), WIDE_TEXT, BUSY, HELPING],
    ids=["strip", "empty", "longest", "wide text", "busy", "help"],
)
def test_a_frame_fills_a_terminal_of_any_size_exactly(status, theme):
    for width in (1, 2, 9, 10, 11, 17, 31, 40, 79, 80, 133, 300):
        for height in (1, 3, 5, 9, 14, 24, 70):
            widths = list(map(cell_len, drawn(status, width, height, theme)))
            assert widths == [width] * height, (width, height)


def test_80_by_24_shows_the_levels_the_reductions_and_the_stream():
    rows = drawn(STRIP)
    for fact in ("Strip", "null (no sound card)", "1:02:05"):
        assert fact in rows[0]
    for fact in ("44.1 kHz", "block 128", "latency 5.6 ms", "load 12%", "dropouts 3", "Ctrl-C"):
        assert fact in rows[-1]
    peaks = [row.split()[-2] for row in rows if re.match(r"  (IN  L|OUT L|    R) ", row)]
    assert peaks == ["-6.0", "-20.0", "-12.0", "0.0"]
    assert rows.index(row_with("-3.2", rows)) == rows.index(row_with("FLATLINE", rows)) + 1
    assert "-12.0" in rows[rows.index(row_with("FAIRCHILD", rows)) + 1]


@pytest.mark.parametrize("path", FACTORY_PRESETS, ids=lambda path: path.stem)
def test_80_by_24_shows_every_setting_of_a_factory_preset(path):
    preset = load_preset(str(path))
    status = replace(STRIP, description=preset.description, effects=tuple(preset.effects))
    screen = "\n".join(drawn(status))
    assert "…" not in screen
    for effect in preset.effects:
        plate = screen.partition(effect.id.upper())[2]
        for setting in settings_of(effect):
            assert f" {setting.value} " in plate, setting


@pytest.mark.parametrize("level_db", [-48, -36, -24, -12, -6])
def test_the_peak_lamp_lies_under_its_mark_on_the_scale(level_db):
    rows = drawn(replace(STRIP, inputs=(Level(10 ** (level_db / 20)),)), theme=ASCII)
    mark = re.search(rf"{level_db}\b", row_with("dBFS", rows))
    assert row_with("  IN ", rows).index("|") in range(*mark.span())


@pytest.mark.parametrize("reduction_db", [1, 3, 6, 12, 24])
def test_the_reduction_bar_ends_under_its_mark_on_the_scale(reduction_db):
    status = replace(STRIP, effects=(Flatline(),), reduction_db={"flatline": reduction_db})
    rows = drawn(status, theme=ASCII)
    scale = row_with(" GR ", rows)
    mark = re.search(rf"\b{reduction_db}\b", scale)
    assert rows[rows.index(scale) + 1].index("#") in range(*mark.span())


def test_a_short_terminal_meters_the_louder_channel():
    rows = drawn(STRIP, 80, 10)
    assert row_with("  IN ", rows).split()[-2] == "-6.0"
    assert row_with("  OUT ", rows).split()[-2] == "0.0"


def test_a_changed_setting_is_redrawn():
    dashboard = Dashboard(COLOUR)
    for boost in (4.5, 7.25):
        lines = dashboard.frame(replace(STRIP, effects=(Pultec(low_boost=boost),)), 0, 80, 24)
        assert str(boost) in "".join(segment.text for line in lines for segment in line)


def test_clipping_and_bypass_can_be_read_without_colour():
    rows = drawn(replace(STRIP, clipped=True, effects=(Pultec(bypass=True),)), theme=ASCII)
    assert "CLIP" in rows[0]
    assert "bypassed" in row_with("PULTEC", rows)
    assert "CLIP" not in drawn(STRIP, theme=ASCII)[0]


def test_an_ascii_terminal_gets_only_ascii():
    assert "".join(drawn(HELPING, theme=ASCII)).isascii()
    assert "".join(drawn(STRIP, 130, 50, ASCII) + drawn(WIDE_TEXT, theme=ASCII)).isascii()


@pytest.mark.parametrize("field", ["name", "description", "device", "message", "error", "waiting"])
def test_markup_and_escapes_stay_text(field):
    screen = "".join(drawn(replace(STRIP, **{field: "[red]a[/b]\x1b[2J\x9b\u202e\nz"})))
    assert r"[red]a[/b]\x1b[2J\x9b\u202e z" in screen


def reversed_words(status, width, height):
    lines = Dashboard(ASCII).frame(status, 0.0, width, height)
    return [part.text.strip() for line in lines[1:] for part in line if part.style.reverse]


@pytest.mark.parametrize("size", [(80, 24), (130, 50)])
def test_the_picked_effect_and_knob_stand_out_without_colour(size):
    status = replace(STRIP, selection=Selection(3, "low_boost"))
    assert set(reversed_words(status, *size)) == {"PULTEC", "low boost", "4.5"}


def test_a_picked_control_that_the_faceplate_leaves_out_shows_with_its_controller():
    status = replace(STRIP, selection=Selection(3, "mix"), midi={7: "pultec.mix", 8: "mute"})
    assert re.fullmatch(r"  pultec.mix  1   The effect's share .* CC 7  ", drawn(status)[-2])


def test_80_by_24_has_room_for_every_lamp_and_notice_at_once():
    rows = drawn(replace(BUSY, name="A long name " * 9), theme=ASCII)
    for lamp in ("A long", "2 of 12", "unsaved", "BYPASS", "MUTE", "REC 1:05", "1:02:05"):
        assert lamp in rows[0]
    for text in (BUSY.waiting, BUSY.error, "controller for mute", "FAIRCHILD  ", "? for help"):
        assert row_with(text, rows)
