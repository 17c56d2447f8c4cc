"""`render` as a process: signals, a full disk, and a real terminal."""

import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.render.takes import RATE_HZ, files, tones, write
from tests.support.host import TIMEOUT_S, ending, started, wait_until
from tests.support.terminal import Terminal, analogfx


def slow_job(name="in.wav"):
    """Arguments for a render that takes minutes."""
    items = (f"{{effect: fairchild, id: f{n}, oversample: 16}}" for n in range(4))
    preset = Path("p.yaml")
    preset.write_text(f"chain: [{', '.join(items)}]")
    source = write(name, np.tile(tones(RATE_HZ), (120, 1)), subtype="PCM_U8")
    return ["render", preset.absolute(), source.absolute(), "-o", Path("out.wav").absolute()]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_half_file(number):
    handler = signal.signal(number, signal.SIG_DFL)  # nohup's SIG_IGN would be inherited
    try:
        with started(*slow_job()) as process:
            wait_until(lambda: len(files()) == 3, "the draft")
            process.send_signal(number)
            assert ending(process).returncode == 128 + number
    finally:
        signal.signal(number, handler)
    assert files() == ["in.wav", "p.yaml"]


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_half_file():
    with Terminal() as terminal:
        terminal.run(analogfx(*slow_job("[red]take.wav")))
        terminal.wait_for(lambda screen: "[red]take.wav" in screen and "%" in screen)
        terminal.press("C-c")
        assert terminal.exit_status() == 130
        assert "Traceback" not in terminal.screen()
        assert terminal.is_restored()
    assert files() == ["[red]take.wav", "p.yaml"]


@pytest.mark.parametrize("target", ["out.wav", "out.flac", "out.ogg", "out.mp3"])
def test_a_full_disk_is_reported_and_keeps_the_old_output(target):
    write("in.wav", np.random.default_rng(0).uniform(-0.2, 0.2, 4 * RATE_HZ))
    Path("p.yaml").write_text("chain: []")
    Path(target).write_text("precious")
    result = subprocess.run(
        analogfx("render", "p.yaml", "in.wav", "-o", target, "--force"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
    )
    assert (result.returncode, result.stderr) == (
        1,
        f"{target}: Cannot write it: File too large.\n",
    )
    assert Path(target).read_text() == "precious"
    assert files() == ["in.wav", target, "p.yaml"]
