"""A real terminal: tmux on a private socket, running a shell."""

import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROMPT = "ready>"
TIMEOUT_S = 60
# `env` is not a shell builtin, so variables can go in front and `exec` keeps the process id.
LAUNCHER = 'echo $$ > "$0"; exec env "$@"'


def analogfx(*arguments):
    return [sys.executable, "-m", "analogfx", *map(str, arguments)]


class Terminal:
    """Use it in a `with` block. `run` starts a command, and `wait_for` watches the screen."""

    def __init__(self, columns=80, rows=24):
        self._size = ["-x", str(columns), "-y", str(rows)]
        self._running = False

    def __enter__(self):
        # Not under pytest's tmp_path, which can be too long for a socket's name.
        self._scratch = tempfile.TemporaryDirectory(prefix="analogfx-")
        self._folder = Path(self._scratch.name)
        unwanted = ("TMUX", "NO_COLOR", "FORCE_COLOR", "COLORTERM", "COLUMNS", "LINES", "LC_")
        self._environment = {k: v for k, v in os.environ.items() if not k.startswith(unwanted)}
        self._environment |= {"LANG": "C.UTF-8", "HOME": str(self._folder), "ENV": os.devnull}
        self._environment["XDG_CONFIG_HOME"] = str(self._folder)
        settings = self._folder / "tmux.conf"
        settings.write_text("set -g status off\nset -g default-terminal screen-256color\n")
        # Plain sh: bash's line editor would repair the modes that a command left wrong.
        shell = ["env", f"PS1={PROMPT} ", "sh", "-i"]
        self.tmux("-f", settings, "new-session", "-d", "-c", Path.cwd(), *self._size, *shell)
        self.wait_for(PROMPT)
        self._usual = self.state()
        return self

    def __exit__(self, *_):
        if self._running and self._flag("pane_current_command") != "sh":
            with suppress(ProcessLookupError, FileNotFoundError, ValueError):
                self.signal(signal.SIGKILL)
        self.tmux("kill-server")
        self._scratch.cleanup()

    def tmux(self, *arguments):
        return subprocess.run(
            ["tmux", "-u", "-S", self._folder / "socket", *arguments],
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            check=True,
            timeout=TIMEOUT_S,
        ).stdout

    def run(self, command, **variables):
        """Start a command (a list of words) as the shell's foreground job."""
        words = [f"{name}={value}" for name, value in variables.items()] + list(map(str, command))
        script = self._folder / "command"
        script.write_text(shlex.join(["exec", "sh", "-c", LAUNCHER, f"{self._folder}/pid", *words]))
        self._running = True
        self.type(f"sh {script}")

    def type(self, line):
        self.tmux("send-keys", "-l", line)
        self.press("Enter")

    def press(self, *keys):
        """Keys by their tmux names, such as "C-c" or "Up"."""
        self.tmux("send-keys", *keys)

    def signal(self, number):
        os.kill(int((self._folder / "pid").read_text()), number)

    def resize(self, columns, rows):
        self.tmux("resize-window", "-x", str(columns), "-y", str(rows))

    def screen(self, escapes=False):
        """What a person would see; with `escapes`, its colours too."""
        return self.tmux("capture-pane", "-p", *(["-e", "-N"] if escapes else []))

    def wait_for(self, wanted):
        """The first screen that holds a text, or that a function accepts."""
        deadline = time.monotonic() + TIMEOUT_S
        while True:
            screen = self.screen()
            if wanted(screen) if callable(wanted) else wanted in screen:
                return screen
            assert time.monotonic() < deadline, f"Never saw {wanted!r} in:\n{screen}"
            time.sleep(0.05)

    def wait_for_shell(self):
        return self.wait_for(
            lambda screen: (
                screen.rstrip().endswith(PROMPT) and self._flag("pane_current_command") == "sh"
            )
        )

    def exit_status(self):
        self.wait_for_shell()
        self._running = False
        self.type('echo "status=$?=status"')
        screen = self.wait_for(lambda screen: "\nstatus=" in screen)
        return int(screen.rpartition("\nstatus=")[2].partition("=")[0])

    def state(self):
        """Whatever a full-screen program changes: the screen, cursor, wrapping and line modes."""
        modes = subprocess.check_output(["stty", "-g", "-F", self._flag("pane_tty")], text=True)
        flags = ("alternate_on", "cursor_flag", "wrap_flag")
        return {name: self._flag(name) for name in flags} | {"modes": modes}

    def is_restored(self):
        return self.state() == self._usual

    def _flag(self, name):
        return self.tmux("display-message", "-p", f"#{{{name}}}").strip()
