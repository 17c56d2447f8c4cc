"""An effect that describes itself needs no help from the display, the controls or the reader."""

import itertools
import json
import pickle
import re
from pathlib import Path

import jsonschema
import pytest
import yaml
from rich.cells import cell_len
from rich.color import ColorSystem

from analogfx import Highpass, PresetError
from analogfx._cli.candidates import _next_steps
from analogfx._control import Desk, Watcher
from analogfx._control.cursor import Cursor
from analogfx._control.keys.bindings import press
from analogfx._control.midi.bindings import Midi
from analogfx._control.osc.server import Osc
from analogfx._effects import EFFECTS, value_of
from analogfx._effects.faceplate import Faceplate, Response
from analogfx._presets import load_preset
from analogfx._ui import Status, response
from analogfx._ui.dashboard import Dashboard
from analogfx._ui.theme import Theme
from docs.tools.reference.effects import sections
from docs.tools.reference.schema import schema_text
from tests.support.console import Console
from tests.support.host import wait_until
from tests.support.remote import control_change, free_port, osc, send

NAMES = [f"k{number:02}" for number in range(1, 41)]
PRESET = """\
chain:
  - effect: console
    id: big
    strips: big.txt
    bus: aux
    knobs:
      k07: 3  # a comment
  - {effect: console, id: small, strips: small.txt}
midi:
  11: big.k40
"""
COLOUR = Theme(ColorSystem.TRUECOLOR, "utf-8")


@pytest.fixture(autouse=True)
def path(monkeypatch, outside_the_repository):
    monkeypatch.setitem(EFFECTS, "console", Console)
    Path("big.txt").write_text("".join(f"{name} 10\n" for name in NAMES))
    Path("small.txt").write_text("k01 1\nfarads 1e-8\n")
    Path("p.yaml").write_text(PRESET)
    return Path("p.yaml").resolve()


@pytest.fixture
def desk(path):
    desk = Desk([path])
    desk.cursor = Cursor()
    return desk


def frame(desk, width=160, height=40, theme=COLOUR):
    return Dashboard(theme).frame(desk.describe(Status(name="")), 0, width, height)


def text_of(lines):
    return "\n".join("".join(segment.text for segment in line) for line in lines)


def test_it_is_drawn_with_its_legend_its_scale_and_all_forty_knobs(desk):
    screen = text_of(frame(desk))
    assert re.search(r"BIG +Imaginary 40 · 40 strips +57 ", screen)
    assert re.search(r"SMALL +Imaginary 40 · 2 strips +57 ", screen)
    assert all(f"{label} " in screen for label in ["first", *NAMES[1:], "farads"])
    assert re.search(r"k07 +━+●─+ 3 ", screen)


@pytest.mark.parametrize(
    ("colours", "codes"),
    [
        (ColorSystem.TRUECOLOR, "38;2;255;0;170;48;2;17;0;34m"),
        (ColorSystem.EIGHT_BIT, "38;5;199;48;5;17m"),
        (ColorSystem.STANDARD, "95;40m"),
    ],
)
def test_its_name_has_its_own_colours_at_each_depth(desk, colours, codes):
    theme = Theme(colours, "utf-8")
    assert f"{codes}SMALL" in "".join(map(theme.escaped, frame(desk, theme=theme)))


@pytest.mark.parametrize("theme", [COLOUR, Theme(None, "ascii")], ids=["colour", "ascii"])
def test_it_fits_a_terminal_of_any_size(desk, theme):
    for width, height in itertools.product([1, 20, 47, 80, 200], [1, 8, 24, 70]):
        rows = text_of(frame(desk, width, height, theme)).split("\n")
        assert list(map(cell_len, rows)) == [width] * height


def test_any_effect_can_ask_for_a_response_curve():
    class Rumble(Highpass):
        def _faceplate(self):
            return Faceplate(picture=Response())

    status = Status(name="", effects=(Rumble(freq_hz=20 * 10**0.5),))
    assert "10k" in text_of(Dashboard(COLOUR).frame(status, 0, 100, 24))
    curve = response.measure(status.effects[0])
    assert (curve[20], curve[-20]) == pytest.approx((-3.01, 0), abs=0.05)  # a corner is 3 dB down


def test_the_cursor_walks_and_turns_every_knob(desk):
    for name in NAMES:
        before = value_of(desk.effects[0], name)
        press(desk, "+")
        assert f"big.{name}  {before + 0.5:g} " in text_of(frame(desk, 80, 24))
        press(desk, "right")
    assert desk.effects[0].knobs == dict.fromkeys(NAMES, 0.5) | {"k07": 3.5}


def test_another_of_its_class_has_its_own_knobs_and_ranges_however_tiny(desk):
    for key in ("down", "+", "right", "+"):
        press(desk, key)
    assert desk.effects[1].knobs == {"k01": 0.05, "farads": 5e-10}
    assert "small.farads  5e-10 " in text_of(frame(desk))
    with pytest.raises(PresetError, match='no control "k40"'):
        desk.set("small.k40", 1)


def test_set_completion_midi_and_osc_reach_its_knobs(path, desk):
    assert load_preset(path, ["big.K39=2.5"]).effects[0].knobs == {"k07": 3, "k39": 2.5}
    offers = dict(_next_steps(desk.effects, "big."))
    assert {"big.k40=", "small.farads="} <= offers.keys()
    assert "small.k40=" not in offers
    Midi(lambda: [control_change(11, 127)]).poll(desk)
    with Osc(str(port := free_port())) as source:
        send(port, osc("/big/k33", 4.0))
        wait_until(lambda: source.poll(desk) or "k33" in desk.effects[0].knobs, "the packet")
    assert desk.effects[0].knobs == {"k07": 3, "k33": 4, "k40": 10}


def test_saving_writes_knobs_under_knobs_and_keeps_the_rest(path, desk):
    for target, value in {"big.k07": 0, "big.k40": 9, "small.farads": 2e-9, "small.k01": 1}.items():
        desk.set(target, value)
    desk.save()
    assert path.read_text() == PRESET.replace(
        "3  # a comment\n", "0  # a comment\n      k40: 9\n"
    ).replace("small.txt}", "small.txt, knobs: {k01: 1, farads: 2e-09}}")
    assert load_preset(path).effects == desk.effects


def test_an_edit_of_its_file_may_take_away_or_narrow_a_knob_that_was_turned(desk):
    watcher = Watcher(clock=itertools.count().__next__)
    for target in ("big.k01", "big.k02", "big.k03"):
        desk.set(target, 8)
    press(desk, "right")
    for edit in (None, "k01 5\nk03 10\nk07 10\nk40 10\n"):
        if edit:
            Path("big.txt").write_text(edit)
        watcher.poll(desk)
        watcher.poll(desk)
    assert desk.effects[0].knobs == {"k03": 8, "k07": 3}
    assert re.search(r"4 strips(.|\n)*big\.k01 ", text_of(frame(desk)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("k07: 3", "k7: 3", r':7: console has no control "k7"\. Did you mean "k\d7"'),
        ("k07: 3", "k07: 11", ":7: k07 must be a number from 0 to 10"),
        ("k07: 3", "mix: 1", ':7: mix belongs beside "knobs:"'),
        ("bus: aux", "k09: 1", ':5: k09 belongs below "knobs:"'),
        ("strips: big.txt", "mix: 1", ':2: console needs "strips: FILE". Any editor makes one'),
        ("big.txt", "[]", ":4: strips takes a file's path."),
        ("big.k40", "small.k40", ':10: console has no control "k40"'),
    ],
)
def test_a_mistake_is_named_at_its_line(path, old, new, message):
    path.write_text(PRESET.replace(old, new))
    with pytest.raises(PresetError, match=message):
        load_preset(path)


def test_a_knob_may_not_hide_a_shared_control():
    Path("clash.txt").write_text("mix 1")
    with pytest.raises(PresetError, match='"mix" of its own'):
        Console(strips="clash.txt")


def test_python_gives_the_same_effect_and_its_pickle_needs_no_file(desk):
    console = Console(id="big", strips="big.txt", bus="aux", knobs={"k07": 3, "k08": 0})
    Path("big.txt").unlink()
    assert pickle.loads(pickle.dumps(console)) == desk.effects[0]


def test_the_schema_and_the_reference_follow_from_its_definition():
    validator = jsonschema.Draft7Validator(json.loads(schema_text()))
    preset = json.loads(json.dumps(yaml.safe_load(PRESET)))
    validator.validate(preset)
    del preset["chain"][1]["strips"]
    assert not validator.is_valid(preset)
    assert "`strips` (required; [format](strips.md)): A name and a limit" in sections()
