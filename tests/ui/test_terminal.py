"""`analogfx run` in tmux."""

import json
import re
import signal

import numpy as np
import pytest
import soundfile

from tests.support.host import wait_until
from tests.support.terminal import Terminal, analogfx

RUN = analogfx("run", "channel-strip", "--backend", "null")


@pytest.fixture
def terminal():
    with Terminal(80, 24) as terminal:
        yield terminal


def filling(columns, rows):
    """Accepts a screen whose header and footer end at the margin of its first and last rows."""

    def accepts(screen):
        lines = screen.splitlines()
        return (
            len(lines) == rows
            and "clip" in lines[0]
            and "dropouts" in lines[-1]
            and len(lines[0]) == len(lines[-1]) == columns - 2
            and screen.count("dropouts") == 1
        )

    return accepts


def test_the_display_fits_80_by_24_and_follows_resizing(terminal):
    terminal.run(RUN)
    for size in [(80, 24), (132, 43), (44, 12), (80, 24)]:
        terminal.resize(*size)
        screen = terminal.wait_for(filling(*size))
        for name in ("IN", "OUT", "FLATLINE", "PULTEC", "FAIRCHILD"):
            assert f" {name} " in screen


def test_the_display_survives_a_terminal_of_a_few_cells(terminal):
    terminal.run(RUN)
    terminal.wait_for("dropouts")
    terminal.resize(6, 2)
    terminal.wait_for(lambda screen: screen.startswith(" ○ cl…"))
    terminal.resize(80, 24)
    terminal.wait_for(filling(80, 24))


def test_the_meters_read_the_level_of_a_sine_and_the_clip_light_comes_on(terminal, tmp_path):
    sine = 0.1 * np.sin(2 * np.pi * 1000 * np.arange(48000) / 48000)
    soundfile.write(tmp_path / "sine.wav", sine, 48000, subtype="FLOAT")
    preset = tmp_path / "loud.yaml"
    preset.write_text("name: Loud\nchain:\n  - {effect: gain, output_db: 26}\n")
    terminal.run(analogfx("run", preset, "--backend", "null", "--play", tmp_path / "sine.wav"))
    assert "CLIP" in terminal.wait_for(lambda screen: re.search(r"IN .* -20.0 -23.0\n", screen))


@pytest.mark.parametrize("how", ["Ctrl-C", "SIGTERM", "SIGHUP"])
def test_the_terminal_is_restored_after(terminal, how):
    terminal.type("echo earlier-$((6 * 7))")
    terminal.run(RUN)
    terminal.wait_for("dropouts")
    assert not terminal.is_restored()
    if how == "Ctrl-C":
        terminal.press("C-c")
    else:
        terminal.signal(getattr(signal, how))
    assert terminal.exit_status() == 0
    assert terminal.is_restored()
    screen = terminal.screen()
    assert "earlier-42" in screen
    assert "FAIRCHILD" not in screen
    assert "Traceback" not in screen


def test_ctrl_z_gives_the_terminal_back_and_fg_takes_it_again(terminal):
    terminal.run(RUN)
    terminal.wait_for("dropouts")
    terminal.press("C-z")
    terminal.wait_for_shell()
    wait_until(terminal.is_restored, "the terminal's usual modes")
    terminal.type("fg")
    terminal.wait_for(filling(80, 24))
    terminal.press("C-c")
    assert terminal.exit_status() == 0
    assert terminal.is_restored()


def test_keys_typed_at_the_display_do_not_reach_the_shell(terminal):
    terminal.run(RUN)
    terminal.wait_for("dropouts")
    terminal.type("zigzag")  # None of these letters records, saves or hides the clock.
    clock = terminal.screen().splitlines()[0].split()[-1]
    terminal.wait_for(lambda screen: clock not in screen)
    terminal.signal(signal.SIGTERM)
    assert terminal.exit_status() == 0
    assert "zigzag" not in terminal.screen()


def test_markup_and_escapes_in_a_preset_stay_text(terminal, tmp_path):
    preset = tmp_path / "odd.yaml"
    words = {"name": "[red]a[/b]\x1b[2J", "description": "\x1b]2;title\x07:smile:"}
    preset.write_text(json.dumps(words | {"chain": [{"effect": "gain"}]}))
    terminal.run(analogfx("run", preset, "--backend", "null"))
    screen = terminal.wait_for("dropouts")
    assert r"[red]a[/b]\x1b[2J" in screen
    assert r"\x1b]2;title\x07:smile:" in screen


def test_no_color_and_the_c_locale_give_ascii_without_colours(terminal):
    terminal.run(RUN, NO_COLOR=1, LC_ALL="C")
    assert terminal.wait_for(filling(80, 24)).isascii()
    codes = ";".join(re.findall(r"\x1b\[([\d;]*)m", terminal.screen(escapes=True)))
    assert set(codes.split(";")) <= {"0", "1", "7", "39", "49"}


@pytest.mark.parametrize(
    ("flags", "variables"), [(["--no-ui"], {}), ([], {"TERM": "dumb"})], ids=["no-ui", "dumb"]
)
def test_a_terminal_gets_plain_lines_if_asked_or_if_dumb(terminal, flags, variables):
    terminal.run(RUN + flags, **variables)
    terminal.wait_for("in -inf dBFS")
    assert terminal.is_restored()
