"""Wine's console. It keeps modes, characters and key events, but obeys no escape code."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.host import TIMEOUT_S

ROOT = Path(__file__).parents[2]
ESCAPE_CODES, WHOLE_LINES, CTRL_C_SIGNALS = 0x4, 0x2, 0x1


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("console") / "report.json"
    command = [sys.executable, "-m", "tests.wine.console", path]
    subprocess.run(
        command, creationflags=subprocess.CREATE_NO_WINDOW, timeout=TIMEOUT_S, check=True, cwd=ROOT
    )
    return json.loads(path.read_text())


def test_the_display_turns_escape_codes_on_and_puts_the_modes_back(report):
    keys, screen = report["during"]
    assert report["can draw"]
    assert screen & ESCAPE_CODES
    assert keys & (WHOLE_LINES | CTRL_C_SIGNALS) == CTRL_C_SIGNALS
    assert report["after"] == report["before"] != report["during"]


def test_glyphs_reach_the_console_whatever_its_code_page(report):
    assert "■ é ━" in report["screen"]


def test_any_key_is_read_without_waiting_and_none_is_left_for_the_shell(report):
    assert report["keys"] == ["à", "🎸", "\t", "up", "escape"]
    assert report["no keys"] == report["left over"] == []


def test_the_size_is_the_resized_windows_and_not_its_buffers(report):
    assert report["size"] == [60, 15]


def test_nul_passes_for_a_terminal_but_is_not_drawn_on():
    code = "import sys, analogfx._ui as ui; sys.exit(10 * sys.stdout.isatty() + ui.can_draw())"
    assert subprocess.call([sys.executable, "-c", code], stdout=subprocess.DEVNULL) == 10
