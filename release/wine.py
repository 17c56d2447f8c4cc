"""Test the Windows wheel under wine, with a real Windows Python.

First come the tests in tests/wine, one at a time since they share a sound card. Then come the
portable ones, with this program's arguments.
"""

import os
import platform
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from release import conda, wheels
from release.platforms import WINDOWS, WORK

FOLDER = (WORK / "wine").resolve()
PYTHON = FOLDER / "python"
STAGE = FOLDER / "stage"
# Very rarely, a program under wine ends with status 1 and no output, for no known reason.
PYTEST = ("python", "-m", "pytest", "-o", "faulthandler_timeout=300", "--reruns=1")
TIME_LIMIT_S = 1800

TOOLS = [
    "colorama",  # pip judges "only on Windows" by the system that it runs on
    "hypothesis",
    "jsonschema",
    "matplotlib",
    "pip",
    "pytest",
    "pytest-rerunfailures",
    "pytest-xdist",
    "rpds-py<=0.18.0",  # later ones need a DLL that wine 8 lacks
]
STAGED = ["benchmarks", "docs", "presets", "tests", "pyproject.toml", "README.md"]
"""Not the package, so that only the installed wheel can be imported."""

CARD = """\
pcm.null {{ type null }}
pcm.default {{
  type asym
  capture.pcm null
  playback.pcm {{ type file; slave.pcm null; file "{played}"; format raw }}
}}
"""


def main(arguments: list[str]) -> int:
    if platform.machine() != "x86_64":
        raise SystemExit("Wine runs the Windows wheel only on an x86-64 processor.")
    wheel = wheels.build(WINDOWS)
    _fetch_python()
    _stage()
    subprocess.run([sys.executable, "-m", "tests.wine.linux", STAGE / "linux"], check=True)
    install = ["install", "--quiet", "--no-index", "--no-compile", "--disable-pip-version-check"]
    pip = ["python", "-m", "pip", *install, _as_windows(wheel)]
    return (
        _wine("winecfg", "-v", "win10")
        or _wine(*pip, "--force-reinstall", "--no-deps")  # in place of an earlier wheel
        or _wine(*pip)  # fails if it lacks a dependency
        or _wine(*PYTEST, "tests/wine") | _wine(*PYTEST, "--ignore=tests/wine", *arguments)
    )


def _fetch_python() -> None:
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *TOOLS]
    record = PYTHON / "installed.txt"
    if record.exists() and record.read_text().splitlines() == wanted:
        return
    shutil.rmtree(PYTHON, ignore_errors=True)
    conda.python_for(WINDOWS, PYTHON)
    # conda's own pip lands where Linux would want it, and to wine that lib would hide Lib.
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    target = ["--platform", WINDOWS.tag, "--python-version", conda.PYTHON.partition("=")[2]]
    place = ["--only-binary=:all:", "--no-compile", f"--target={PYTHON}/Lib/site-packages"]
    subprocess.run([*pip, "--no-warn-conflicts", *target, *place, *wanted], check=True)
    record.write_text("\n".join(wanted))


def _stage() -> None:
    shutil.rmtree(STAGE, ignore_errors=True)
    STAGE.mkdir()
    for path in map(Path, STAGED):
        if path.is_dir():
            shutil.copytree(path, STAGE / path, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(path, STAGE)
    (FOLDER / "home").mkdir(exist_ok=True)
    (FOLDER / "alsa.conf").write_text(CARD.format(played=STAGE / "played.raw"))


@contextmanager
def _own_server() -> Iterator[None]:
    """Its end takes along whatever was left running, which would hold the pipe open."""
    try:
        yield
    finally:
        for option in ("--kill", "--wait"):
            subprocess.run(["wineserver", option], env=_environment(), check=False)


def _wine(*command: str) -> int:
    """Through a pipe, since wine 8 gives Python a bad handle for a stream that is a file."""
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as pipe, _own_server():
        return subprocess.run(
            ["wine", *command],
            cwd=STAGE,
            env=_environment(),
            stdin=subprocess.DEVNULL,
            stdout=pipe.stdin,
            stderr=pipe.stdin,
            timeout=TIME_LIMIT_S,
            check=False,
        ).returncode


def _environment() -> dict[str, str]:
    """Wine sees nothing of the user's: no home, screen or sound card."""
    programs = (PYTHON, PYTHON / "Scripts", PYTHON / "Library" / "bin")
    return {
        "ALSA_CONFIG_PATH": str(FOLDER / "alsa.conf"),
        "HOME": str(FOLDER / "home"),
        "LC_ALL": "C.UTF-8",  # or it cannot store a name that is not ASCII
        "PATH": os.environ["PATH"],
        "WINEDEBUG": "-all",
        # No Mono, Gecko, menus or PulseAudio. Wine 8's own C library lacks what numpy needs.
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winepulse.drv=;ucrtbase=n,b",
        "WINEPATH": ";".join(map(_as_windows, programs)),
        "WINEPREFIX": str(FOLDER / "prefix"),
    }


def _as_windows(path: Path) -> str:
    return str(PureWindowsPath("Z:", path.resolve()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
