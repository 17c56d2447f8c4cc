"""A player builds a sound in tmux."""

import numpy as np
import soundfile

from tests.support.remote import free_port, osc, send
from tests.support.terminal import Terminal, analogfx


def test_an_effect_is_added_compared_and_saved_under_a_name_while_osc_works(tmp_path):
    (tmp_path / "mine.yaml").write_text("chain:\n  - highpass  # rumble\n")
    soundfile.write(tmp_path / "tone.wav", 0.1 * np.sin(np.arange(48_000) * np.pi / 24), 48_000)
    port = free_port()
    options = ["--backend", "null", "--play", "tone.wav", "--osc", port]
    with Terminal(80, 24) as terminal:
        terminal.type(f"cd {tmp_path}")
        terminal.run(analogfx("run", "mine.yaml", *options))
        terminal.wait_for("? for help")
        terminal.press("a")
        terminal.wait_for("Add after highpass")
        terminal.type("/gain")
        terminal.press("-", "-", "<", "c")
        terminal.wait_for("HEARING THE SAVED SOUND, at -2.0 dB")
        terminal.press("w")
        terminal.wait_for("Save mine as")
        send(port, osc("/mute", 1))
        assert "Save mine as" in terminal.wait_for("MUTE")
        terminal.type("Quiet Café")
        terminal.wait_for("Saved Quiet Café.yaml")
        terminal.press("q")
        assert terminal.exit_status() == 0
    saved = (tmp_path / "Quiet Café.yaml").read_text(encoding="utf-8")
    assert saved == "chain:\n  - effect: gain\n    gain_db: -2\n  - highpass  # rumble\n"
