"""The Tab key, in real shells in a real terminal."""

import os
import shlex
from pathlib import Path

import pytest

from tests.support.command import command
from tests.support.terminal import Terminal, analogfx

SHELLS = {
    "bash": ("bash --norc", "PS1='go> '; eval \"$(analogfx completion bash)\""),
    "zsh": (
        "zsh -f",
        "PS1='go> '; autoload compinit; compinit -uD; eval \"$(analogfx completion zsh)\"",
    ),
    "fish": (
        "fish --no-config",
        "function fish_prompt; echo 'go> '; end; set fish_autosuggestion_enabled 0; "
        "analogfx completion fish | source",
    ),
}
# Each is typed with ! after it, which shows whether a space was added.
LINES = {
    "ren\t": "render !",
    "run chann\t": "run channel-strip !",
    "check mi\tmy\t": "check mix-glue my\\ amp.yaml !",
    "render vocal tak\t--fo\t": "render vocal take.wav --force !",
    "run vocal --set pul\tlow_b\t": "run vocal --set pultec.low_boost=!",
    "render --set a.b=1 vocal --set fairchild.mode=m\t": (
        "render --set a.b=1 vocal --set fairchild.mode=mid_side !"
    ),
    "run vocal --set=fairchild.tu\t": "run vocal --set=fairchild.tubes=!",
    "run my\\ amp.yaml --set to\t": "run my\\ amp.yaml --set tone_stack.!",
}


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_completes_commands_presets_files_and_controls(shell, tmp_path):
    launcher = tmp_path / "analogfx"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join(analogfx())} "$@"\n')
    launcher.chmod(0o755)
    Path("take.wav").touch()
    Path("my amp.yaml").write_text("chain: [{effect: pultec, id: tone stack}]")
    start, setup = SHELLS[shell]
    with Terminal(200, 24) as terminal:
        terminal.run(start.split(), PATH=f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
        terminal.type(setup)
        terminal.wait_for("\ngo>")
        for typed, completed in LINES.items():
            terminal.tmux("send-keys", "-l", f"analogfx {typed}!")
            screen = terminal.wait_for("!")
            assert f"go> analogfx {completed}" in screen
            terminal.press("C-u")
            terminal.wait_for(lambda screen: "!" not in screen)


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("run vocal --set pultec.low_freq_hz=", ["20", "30", "60", "100"]),
        ("run vocal --set pultec.bypass=", ["false", "true"]),
        ("run low-end-trick mix-glue --set ", ["pultec.", "fairchild."]),
        ("render low-end-trick vocal -o out --set ", ["pultec."]),
        ("measure low-end-trick --set ", ["pultec."]),
        ("run 'voc", ["vocal"]),
        ("run vocal --set pultec.low_boost=", []),
        ("run vocal --set nothing.here=", []),
        ("run no-such-preset --set ", []),
        ("run --set ", []),
        ("run no/such/folder/", []),
        ("nonsense --set x", []),
    ],
)
def test_what_is_offered(line, offers):
    result = command("completion", "bash", "--line", f"analogfx {line}")
    assert (result.exit_code, result.stdout.splitlines()) == (0, offers)
