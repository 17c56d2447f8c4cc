"""The hints about extras, where test_hints.py cannot go: other shells, systems and Pythons."""

import subprocess
import sys

import pytest

from analogfx import PresetError
from analogfx._control.midi import port
from analogfx._extras import how_to_install
from analogfx._models import rnnoise


@pytest.fixture
def with_pip(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr("analogfx._extras.find_spec", lambda name: name == "pip")


@pytest.mark.parametrize("shell", ["sh", "zsh", "fish"])
def test_a_shell_finds_a_python_with_an_awkward_path(with_pip, monkeypatch, tmp_path, shell):
    python = tmp_path / "Zoë's $HOME [1] (old) python"
    python.symlink_to("/bin/echo")
    monkeypatch.setattr(sys, "executable", str(python))
    command = how_to_install("matplotlib").removeprefix("Install it with: ")
    assert subprocess.check_output([shell, "-c", command]) == b"-m pip install matplotlib\n"


@pytest.mark.parametrize(
    ("python", "hint"),
    [
        (r"C:\Python312\python.exe", r"Install it with: C:\Python312\python.exe"),
        (
            r"C:\Program Files\Python\python.exe",
            r'Install it with (in PowerShell, type & first): "C:\Program Files\Python\python.exe"',
        ),
    ],
)
def test_windows_gets_double_quotes_and_only_where_needed(with_pip, monkeypatch, python, hint):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "executable", python)
        assert how_to_install("matplotlib") == f"{hint} -m pip install matplotlib"


@pytest.mark.parametrize(
    ("folder", "command"),
    [
        ("everyone/venvs/analogfx", "sudo pipx inject --global analogfx matplotlib"),
        ("cache/pipx/5f1c0e7a", " -m pip install matplotlib"),
    ],
)
def test_pipx_global_and_pipx_run_are_told_apart(with_pip, monkeypatch, tmp_path, folder, command):
    (tmp_path / folder).mkdir(parents=True)
    (tmp_path / folder / "pipx_metadata.json").write_text("{}")
    monkeypatch.setenv("PIPX_GLOBAL_HOME", str(tmp_path / "everyone"))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / folder))
    assert how_to_install("matplotlib").endswith(command)


@pytest.mark.parametrize("receipt", ["", "[tool", "[tool]\nrequirements = []"])
def test_a_receipt_that_cannot_be_read_still_leaves_a_hint(with_pip, tmp_path, receipt):
    (tmp_path / "uv-receipt.toml").write_text(receipt)
    assert how_to_install("matplotlib").endswith(" -m pip install matplotlib")


@pytest.mark.parametrize(("minor", "warned"), [(12, False), (13, True)])
def test_midi_warns_of_the_compiler_where_there_is_no_wheel(with_pip, monkeypatch, minor, warned):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, minor, 1))
        assert ("C++ compiler" in port._needs_rtmidi("absent")) == warned


def test_a_pyrnnoise_that_will_not_load_is_not_advised_again(monkeypatch, tmp_path):
    (tmp_path / "librnnoise.dylib").write_text("for another processor")
    monkeypatch.setattr(rnnoise, "_candidates", lambda: [str(tmp_path / "librnnoise.dylib")])
    with pytest.raises(PresetError, match=r"will not do.*system's rnnoise package") as refusal:
        rnnoise.library.__wrapped__()
    assert "Install it" not in str(refusal.value)
