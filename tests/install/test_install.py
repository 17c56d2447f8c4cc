"""Installing with pip into an empty environment. These tests need a package index.

Each test compiles the engine once, so each checks all it can of its installation.
"""

import os
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest
import soundfile

from analogfx import Chain
from tests.support.signals import difference_db, tone

ROOT = Path(__file__).parents[2]
RATE_HZ = 48_000
TIMEOUT_S = 900


def run(*command, folder):
    """The output of a command that must succeed, and that is given no way to find the checkout."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
    }
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment | {"XDG_CONFIG_HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A new repository of the project's files as they stand, committed or not."""
    path = tmp_path / "analogfx.git"
    run("git", "init", "--bare", path, folder=tmp_path)
    git = ("git", f"--git-dir={path}", f"--work-tree={ROOT}")
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "add", "--all", folder=tmp_path)
    run(*git, *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot", folder=tmp_path)
    return path


def pip_install(requirement, folder, *more):
    """The folder of commands of a new environment that holds only what the requirement brings."""
    venv.create(folder / "venv", symlinks=True)
    commands = folder / "venv" / "bin"
    pip = (sys.executable, "-m", "pip", "--python", commands / "python")
    run(*pip, "install", "--no-compile", requirement, *more, folder=folder)
    return commands


def assert_works(commands, folder):
    analogfx = commands / "analogfx"
    where = "import analogfx._native as engine; print(engine.__file__)"
    assert run(commands / "python", "-c", where, folder=folder).startswith(str(commands.parent))

    names = [path.stem for path in ROOT.glob("presets/*.yaml")]
    assert run(analogfx, "check", *names, folder=folder).count(": OK") == len(names)

    played = run(analogfx, "run", "vocal", "--backend", "null", "--seconds", "0.2", folder=folder)
    assert "Vocal" in played

    preset = run(analogfx, "circuit", "mine.cir", "--from", "wah", folder=folder)
    (folder / "mine.yaml").write_text(preset)
    assert ": OK" in run(analogfx, "check", "mine.yaml", folder=folder)

    dry = tone(440, -12, 0.25, RATE_HZ)
    soundfile.write(folder / "dry.wav", dry, RATE_HZ, "FLOAT")
    run(analogfx, "render", "channel-strip", "dry.wav", "-o", "wet.wav", folder=folder)
    wet, _ = soundfile.read(folder / "wet.wav")
    chain = Chain.load(ROOT / "presets/channel-strip.yaml", RATE_HZ, channels=1)
    expected = chain.process(dry)[chain.latency_frames :]
    assert difference_db(wet[: len(expected)], expected) < -80


@pytest.mark.slow
def test_a_git_url_installs_a_working_command_with_its_presets(repository, tmp_path):
    assert_works(pip_install(f"git+{repository.as_uri()}", tmp_path), tmp_path)


@pytest.mark.slow
def test_the_sdist_builds_a_wheel_that_installs_a_working_command(repository, tmp_path):
    run("git", "clone", repository, "clone", folder=tmp_path)
    run(sys.executable, "-m", "build", "--sdist", "--outdir", ".", "clone", folder=tmp_path)
    (sdist,) = tmp_path.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    assert set(run("git", "ls-files", folder=tmp_path / "clone").splitlines()) - packed == set()

    # To install an sdist, pip builds this wheel and installs it: two steps prove both routes.
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", sdist, folder=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    assert "-cp311-abi3-" in wheel.name
    with zipfile.ZipFile(wheel) as archive:
        shipped = set(archive.namelist())
    package = run("git", "ls-files", "analogfx", folder=tmp_path / "clone").splitlines()
    assert set(package) - shipped == set()
    assert {name.split("/")[0] for name in shipped if ".dist-info/" not in name} == {"analogfx"}
    assert_works(pip_install(wheel, tmp_path), tmp_path)


def test_a_build_with_microsofts_compiler_stops_and_points_to_the_wheel(tmp_path):
    for name in ("analogfx", "csrc", "presets", "build_ext.py", "pyproject.toml", "README.md"):
        (tmp_path / name).symlink_to(ROOT / name)
    setup = (sys.executable, ROOT / "setup.py", "build_ext", "--compiler=msvc")
    done = subprocess.run(setup, cwd=tmp_path, capture_output=True, text=True, timeout=TIMEOUT_S)
    assert done.returncode == 1
    assert "win_amd64.whl" in done.stderr
    assert "Traceback" not in done.stderr
