"""The command line's frame, and the commands that list and check."""

import subprocess
import sys

import pytest

from analogfx import __version__, _presets
from analogfx._effects import EFFECTS, controls_of
from tests.support.command import command
from tests.support.host import finished
from tests.support.terminal import Terminal, analogfx

HOSTILE = 'name: "[bold]x[/] \\e[2J"\ndescription: "[/nothing] \\e]0;title\\a"\nchain: [gain]'


@pytest.fixture
def own(tmp_path, monkeypatch):
    for module in (_presets, _presets.library):
        monkeypatch.setattr(module, "user_folder", lambda: tmp_path)
    return tmp_path


def test_version_is_the_packages():
    assert finished("--version").stdout == f"analogfx {__version__}\n"


def test_a_misspelt_command_gets_the_nearest_name():
    result = command("rendr")
    assert result.exit_code == 2
    assert 'Did you mean "render"?' in result.stderr


@pytest.mark.parametrize("arguments", [["--help"], ["check", "vocal"]])
def test_help_and_check_import_nothing_heavy(arguments):
    python = [sys.executable, "-X", "importtime", "-m", "analogfx"]
    log = subprocess.run([*python, *arguments], capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "rich", "scipy", "sounddevice", "soundfile"}


def test_check_reports_every_preset_and_exits_with_2_if_one_is_wrong(own):
    (own / "bad.yaml").write_text("chain:\n  - pultek\n")
    (own / "good.yaml").write_text("chain: [gate, pultec]")
    assert command("check", "good").exit_code == 0
    result = command("check", "bad", "good")
    assert result.exit_code == 2
    assert result.stderr.startswith(f"{own / 'bad.yaml'}:2: ")
    assert result.stdout == "good: OK. good: gate > pultec\n"


@pytest.mark.parametrize(
    "name",
    ["Café".encode("cp1252"), "Бас".encode("cp1251"), "吉他".encode("gbk"), b"Caf\xc3\xa9 \xff"],
)
def test_check_says_where_and_why_it_assumed_windows_1252(own, name):
    (own / "p.yaml").write_bytes(b"chain: []\nname: " + name)
    result = command("check", "p")
    assert result.exit_code == 0
    assert result.stderr.startswith(f"{own / 'p.yaml'}:2: ")
    assert "read as Windows-1252" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_check_has_no_remark_on_unicode(own, encoding):
    (own / "p.yaml").write_text("chain: []\nname: Café", encoding=encoding)
    assert command("check", "p").output == "p: OK. Café: no effects\n"


def test_presets_lists_factory_own_and_broken_ones(own):
    (own / "mine.yml").write_text("description: My sound.\nchain: []")
    (own / "bad.yaml").write_text("chain: [pultek]")
    factory, _, yours = command("presets").stdout.partition("Your presets")
    assert "  vocal " in factory
    assert "mine  My sound.\n" in yours
    assert "Broken: bad.yaml:1: " in yours


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [(["presets"], r"[/nothing] \x1b]0;title\x07"), (["check", "x"], r"[bold]x[/] \x1b[2J")],
)
def test_markup_and_escapes_in_a_preset_stay_text(own, arguments, shown):
    (own / "x.yaml").write_text(HOSTILE)
    assert shown in command(*arguments).stdout


def test_a_name_that_the_terminal_cannot_encode_is_no_error(tmp_path):
    (tmp_path / "p.yaml").write_text("name: 歌\nchain: []", encoding="utf-8")
    result = finished("check", tmp_path / "p.yaml", environment={"PYTHONIOENCODING": "cp1252"})
    assert result.returncode == 0


def test_effects_lists_every_control_on_one_line_of_a_pipe():
    lines = command("effects").stdout.splitlines()
    first_words = {line.split()[0] for line in lines if line}
    for name, effect in EFFECTS.items():
        assert {name, *controls_of(effect)} <= first_words
    assert any("low_freq_hz" in line and "20, 30, 60, 100 Hz; default 60" in line for line in lines)
    assert all(line == line.rstrip() for line in lines)


@pytest.mark.linux
def test_effects_cuts_nothing_off_in_a_narrow_terminal():
    with Terminal(columns=60, rows=500) as terminal:
        terminal.run(analogfx("effects"))
        screen = terminal.wait_for("untouched")
    assert "sidechain_highpass_hz" in screen
    assert "…" not in screen
