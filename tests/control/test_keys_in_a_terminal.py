"""A player at the keyboard of `analogfx run`, in tmux."""

import re
import signal

import numpy as np
import pytest
import soundfile

from tests.support.terminal import PROMPT, Terminal, analogfx

PRESET = """\
name: Mine
chain:
  - pultec
  - effect: gain
    gain_db: -6    # headroom
"""


@pytest.fixture
def preset(tmp_path):
    (path := tmp_path / "mine.yaml").write_text(PRESET)
    return path


@pytest.fixture
def terminal(preset, tmp_path):
    """It plays a tone of -20 dBFS, in a folder of its own."""
    tone = 0.1 * np.sin(2 * np.pi * np.arange(48_000) / 48)
    soundfile.write(tmp_path / "tone.flac", tone, 48_000)
    with Terminal(80, 24) as terminal:
        terminal.type(f"cd {tmp_path}")
        terminal.run(analogfx("run", preset, "vocal", "--backend", "null", "--play", "tone.flac"))
        terminal.wait_for("? for help")
        yield terminal


def wait_for_output(terminal, peak_db):
    """By the RMS meter, which holds nothing. A sine's RMS is 3 dB under its peak."""

    def shows(screen):
        rms = re.search(r"OUT .* (-?[\d.]+) *\n", screen)
        return rms and abs(float(rms[1]) + 3 - peak_db) < 0.5

    return terminal.wait_for(shows)


def test_keys_turn_a_knob_that_is_heard_and_saved_beside_its_comment(terminal, preset):
    terminal.press("Down", "+", "+", "+", "+", "-", ",", ",", ".")
    terminal.wait_for("gain.gain_db  -3.1 dB")
    assert "unsaved" in wait_for_output(terminal, -23.1)
    terminal.press("s")
    assert "unsaved" not in terminal.wait_for("Saved").splitlines()[0]
    assert preset.read_text() == PRESET.replace("-6  ", "-3.1")
    terminal.press("b")
    assert "bypassed" in wait_for_output(terminal, -20)
    terminal.press("C-c")
    assert terminal.exit_status() == 0
    assert terminal.is_restored()
    assert "Not saved in Mine: gain.bypass=True\n" in terminal.screen()


def test_bypass_and_mute_stay_lit_through_the_presets(terminal):
    terminal.press("Space", "n")
    terminal.wait_for("2 of 2")
    assert "BYPASS" in wait_for_output(terminal, -20)
    terminal.press("m", "1")
    assert "MUTE" in terminal.wait_for("Mine  1 of 2")
    terminal.wait_for("MUTE  ///  MUTE")
    terminal.press("m")
    assert "BYPASS" in wait_for_output(terminal, -20)


def test_help_and_learning_open_and_close(terminal):
    for key, text in (("?", "turn it finely"), ("l", "Move a MIDI controller for pultec.low_f")):
        terminal.press(key)
        terminal.wait_for(text)
        terminal.press("Escape")
        terminal.wait_for(lambda screen, text=text: text not in screen and "PULTEC" in screen)


def test_the_record_key_writes_a_file(terminal, tmp_path):
    terminal.press("r")
    terminal.wait_for(lambda screen: re.search("REC 0:0[1-9]|REC 0:[1-5]", screen))
    terminal.press("r", "C-c")
    assert terminal.exit_status() == 0
    [take] = tmp_path.glob("*.wav")
    assert soundfile.read(take)[0].max() == pytest.approx(0.05, rel=0.05)


def test_a_broken_edit_is_shown_while_the_old_sound_plays_on(terminal, preset):
    preset.write_text(PRESET.replace("gain_db", "gian_db"))
    terminal.wait_for('mine.yaml:5: gain has no control "gian_db"')
    wait_for_output(terminal, -26)
    (draft := preset.with_suffix(".new")).write_text(PRESET.replace("-6", "3"))
    draft.replace(preset)
    assert "gian_db" not in wait_for_output(terminal, -17)


def test_pasted_text_presses_no_key(terminal):
    terminal.tmux("set-buffer", "m+r")
    terminal.tmux("paste-buffer", "-p")
    terminal.press("Down")
    assert not re.search("MUTE|REC|unsaved", terminal.wait_for("gain.gain_db"))


def test_keys_work_again_after_ctrl_z_and_a_spell_in_the_background(terminal):
    terminal.press("C-z")
    terminal.wait_for_shell()
    terminal.type("bg")
    terminal.type("sleep 0.5; jobs")
    terminal.wait_for("Running")
    terminal.type("fg")
    terminal.wait_for("? for help")
    terminal.press("m")
    terminal.wait_for("MUTED")


def test_the_shell_outlives_a_kill(terminal):
    terminal.signal(signal.SIGKILL)
    terminal.wait_for(PROMPT)  # wherever the last frame left the cursor
    terminal.type("echo $((6 * 7))x")
    terminal.wait_for("42x")


def test_q_fades_out_finishes_the_recording_and_lists_what_is_unsaved(terminal, tmp_path):
    terminal.press("Down", "+", "r")
    terminal.wait_for("REC 0:01")
    terminal.press("q")
    assert terminal.exit_status() == 0
    assert "Not saved in Mine: gain.gain_db=-5.0\n" in terminal.screen()
    [recording] = tmp_path.glob("*.wav")
    heard = np.abs(soundfile.read(recording)[0])
    assert heard[-24:].max() < 0.1 * heard.max()
