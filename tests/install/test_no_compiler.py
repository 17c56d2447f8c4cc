"""What we depend on comes ready built, everywhere. The slow tests need a package index."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from analogfx._control.midi.port import RTMIDI_WHEELS_UP_TO
from tests.support.index import UV, uv_environment

PYPROJECT = Path(__file__).parents[2] / "pyproject.toml"
PROJECT = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
PYTHONS = [line.rpartition(" ")[2] for line in PROJECT["classifiers"] if ":: Python :: 3." in line]
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
]

NO_SYSTEM_LIBRARIES = """
import ctypes.util, importlib, pkgutil, sys
ctypes.util.find_library = lambda name: None
import analogfx
for module in pkgutil.walk_packages(analogfx.__path__, "analogfx."):
    if module.name not in ("analogfx.__main__", "analogfx._ui.console"):
        importlib.import_module(module.name)
assert not {"jack", "sounddevice", "rtmidi"} & sys.modules.keys()
from analogfx._cli import main
main(["run", "vocal", "--backend", "null", "--seconds", "0.1"])
"""


def wheels(requirements, platform, python, macos="13.0"):
    """The files that would serve, by package. None if anything would have to be compiled."""
    target = ("--python-platform", platform, "--python-version", python)
    done = subprocess.run(
        [*UV, "pip", "compile", "-", *target, "--only-binary=:all:", "--format=pylock.toml"],
        input="\n".join(requirements),
        env=uv_environment() | {"MACOSX_DEPLOYMENT_TARGET": macos},
        capture_output=True,
        text=True,
        timeout=600,
    )
    if "No solution found" in done.stderr:
        print(platform, python, done.stderr)
        return None
    assert done.returncode == 0, done.stderr
    packages = tomllib.loads(done.stdout)["packages"]
    return {each["name"]: [wheel["url"] for wheel in each["wheels"]] for each in packages}


@pytest.mark.slow
@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_everything_required_has_a_wheel_that_brings_its_own_library(platform, python):
    found = wheels(PROJECT["dependencies"], platform, python)
    assert found
    # These two also have a wheel for any platform, which is of no use without the system's library.
    for name in ["soundfile"] if "linux" in platform else ["soundfile", "sounddevice"]:
        assert not all(url.endswith("-any.whl") for url in found[name])


@pytest.mark.slow
def test_a_dependency_with_no_wheel_would_be_noticed():
    more = [*PROJECT["dependencies"], "python-rtmidi==1.5.8"]
    assert wheels(more, "x86_64-pc-windows-msvc", "3.12")
    assert wheels(more, "x86_64-pc-windows-msvc", "3.13") is None


@pytest.mark.slow
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_extras_have_wheels_wherever_their_hints_give_no_warning(platform):
    for python in PYTHONS:
        extras = EXTRAS["plot"] + EXTRAS["rnnoise"]
        if tuple(map(int, python.split("."))) <= RTMIDI_WHEELS_UP_TO:
            extras += EXTRAS["midi"]
        assert wheels(PROJECT["dependencies"] + extras, platform, python, macos="15.0")


def test_every_module_imports_and_a_preset_plays_with_no_libjack_and_no_portaudio():
    command = [sys.executable, "-c", NO_SYSTEM_LIBRARIES]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    assert "Vocal" in done.stdout
