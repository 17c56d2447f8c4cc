"""Where Windows' files, pipes and signals differ from Linux's."""

import signal
import subprocess
from pathlib import Path

import pytest

from analogfx._cli.exits import signals_as_exits
from analogfx._host.signals import catching_stop_signals
from tests.render.takes import files, write
from tests.support.command import command
from tests.support.host import started

RENDER = ["render", "vocal", "in.wav", "-o"]
RECORD = ["run", "vocal", "--backend", "null", "--seconds", 0.05, "--record"]


@pytest.mark.parametrize("arguments", [RENDER, RECORD], ids=["render", "record"])
@pytest.mark.parametrize(
    ("name", "reason"), [("AUX.wav", "for a device"), ("take 12:30.wav", "allows no :")]
)
def test_a_name_that_would_swallow_the_audio_is_refused(arguments, name, reason):
    write("in.wav")
    result = command(*arguments, name)
    assert result.exit_code in (1, 2)
    assert reason in result.stderr
    assert files() == ["in.wav"]


def test_an_output_that_is_open_elsewhere_is_kept_and_the_message_says_why():
    write("in.wav")
    Path("out.wav").write_text("playing")
    with Path("out.wav").open() as file:
        assert "open in another program" in command(*RENDER, "out.wav", "--force").stderr
        assert file.read() == "playing"
    assert files() == ["in.wav", "out.wav"]


def test_the_hidden_files_of_a_folder_go_unmentioned():
    Path("takes").mkdir()
    write("takes/in.wav")
    Path("takes/desktop.ini").touch()
    subprocess.run(["attrib", "+h", r"takes\desktop.ini"], check=True)
    result = command("render", "vocal", "takes", "-o", "out")
    assert result.exit_code == 0
    assert "desktop.ini" not in result.output


def test_the_next_command_is_offered_in_quotes_that_cmd_understands():
    assert 'analogfx run "my lead"' in command("new", "my lead").stdout


def test_a_completion_script_has_the_line_ends_that_its_shell_wants(exe):
    script = exe("completion", "bash")
    assert b"\n" in script
    assert b"\r" not in script


def test_text_into_a_closed_pipe_ends_quietly():
    with started("effects") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 1)


def test_the_midi_reader_starts_as_a_program_of_its_own_and_is_heard():
    result = command("run", "vocal", "--backend", "null", "--midi", "pedal")
    assert "needs python-rtmidi" in result.stderr


def test_ctrl_break_ends_a_run_and_a_render_in_good_order():
    with catching_stop_signals() as asked_to_stop:
        signal.raise_signal(signal.SIGBREAK)
        assert asked_to_stop()
    with pytest.raises(SystemExit), signals_as_exits():
        signal.raise_signal(signal.SIGBREAK)
