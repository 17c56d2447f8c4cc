"""See the hint about a missing extra, type just that, and see the feature work.

These tests use the real installers, and need a package index. They compile nothing.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from analogfx import _native
from tests.support.alsa import without_sound
from tests.support.index import uv_environment

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("hints")]

ROOT = Path(__file__).parents[2]
PYTHON = os.path.realpath(sys.executable)
FEATURES = {
    "plot": ("measure wire.yaml --plot wire.png --force", "Drew wire.png"),
    "midi": ("run wire.yaml --backend null --midi x --wait --seconds 0.1", "no MIDI input"),
    "rnnoise": ("check voice.yaml", ": OK"),
}


class User:
    """Has pipx and uv on the PATH, and a home with a space in its name."""

    def __init__(self, home, cache):
        self.home = home
        home.mkdir()
        (home / "wire.yaml").write_text("chain: [{effect: gain}]")
        (home / "voice.yaml").write_text("chain: [{effect: denoise, method: rnnoise}]")
        (home / "bin").mkdir()
        for name in ("pipx", "uv", "uvx"):
            (home / "bin" / name).symlink_to(Path(sysconfig.get_path("scripts"), name))
        self.environment = uv_environment() | without_sound(home)
        self.environment |= {
            "ANALOGFX_ENGINE": _native.__file__,
            "PATH": os.pathsep.join([str(home / "bin"), os.defpath]),
            "PIP_COMPILE": "false",
            "PIPX_BIN_DIR": str(home / "bin"),
            "PIPX_DEFAULT_PYTHON": PYTHON,
            "PIPX_HOME": str(home / "pipx"),
            "PIPX_MAN_DIR": str(home / "man"),
            "UV_CACHE_DIR": str(cache),
            "UV_TOOL_BIN_DIR": str(home / "bin"),
            "UV_TOOL_DIR": str(home / "uv"),
            "XDG_CONFIG_HOME": str(home / "config"),
        }
        self.environment.pop("VIRTUAL_ENV", None)

    def types(self, line, succeeds=True):
        done = subprocess.run(
            line,
            shell=True,
            cwd=self.home,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        assert (done.returncode == 0) == succeeds, f"{line}\n{done.stdout}"
        return done.stdout

    def follows_the_hint(self, extra, analogfx="analogfx"):
        refusal = self.types(f"{analogfx} {FEATURES[extra][0]}", succeeds=False)
        (hint,) = refusal.partition("Install it with: ")[2].splitlines()
        self.types(hint)
        self.can_use(extra, analogfx)
        return hint

    def can_use(self, extra, analogfx="analogfx"):
        arguments, sign = FEATURES[extra]
        assert sign in self.types(f"{analogfx} {arguments}")


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    yield (folder := tmp_path_factory.mktemp("cache"))
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def source(tmp_path_factory, cache):
    """A repository with the branch `stable`, and its wheel in dist/."""
    maker = User(tmp_path_factory.mktemp("source") / "the project", cache)
    for name in ("analogfx", "csrc", "presets"):
        built = shutil.ignore_patterns("__pycache__", "*.so")
        shutil.copytree(ROOT / name, maker.home / name, ignore=built)
    for name in ("LICENSE", "README.md", "build_ext.py", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, maker.home)
    git = "git -c user.name=test -c user.email=test@example.invalid -c commit.gpgSign=false"
    maker.types(f"git init && git add . && {git} commit -nm Snapshot && git branch stable")
    maker.types(f"uv build --wheel --python '{PYTHON}'")
    return maker.home


@pytest.fixture
def user(tmp_path, cache, source):
    user = User(tmp_path / "my home", cache)
    shutil.copy(*source.glob("dist/*.whl"), user.home)
    yield user
    shutil.rmtree(user.home)


def test_in_a_venv_that_is_not_activated_the_hint_names_its_pip(user):
    user.types(f"'{PYTHON}' -m venv venv && venv/bin/python -m pip install *.whl")
    assert " -m pip install " in user.follows_the_hint("plot", "venv/bin/analogfx")


def test_in_a_venv_of_uvs_the_hint_needs_no_pip(user):
    user.types(f"uv venv --python '{PYTHON}' venv && uv pip install --python venv *.whl")
    assert user.follows_the_hint("rnnoise", "venv/bin/analogfx").startswith("uv pip install ")


@pytest.mark.parametrize("backend", ["pip", "uv"])
def test_under_pipx_the_hint_injects_into_this_very_copy(user, backend):
    user.types(f"pipx install --backend {backend} --suffix=-new ./*.whl")
    assert user.follows_the_hint("midi", "analogfx-new").startswith("pipx inject ")


def test_under_uv_tool_each_hint_keeps_what_came_before_and_outlasts_an_upgrade(user):
    (wheel,) = user.home.glob("*.whl")
    user.types(f"uv tool install --python '{PYTHON}' --with 'toolz>=0.12' './{wheel.name}[midi]'")
    for extra in ("plot", "rnnoise"):
        assert user.follows_the_hint(extra).startswith("uv tool install ")
    user.types("uv tool upgrade analogfx")
    user.can_use("midi")
    user.can_use("rnnoise")
    user.types("uv/analogfx/bin/python -c 'import toolz'")


def test_under_uv_tool_the_hint_stays_on_the_branch(user, source):
    user.types(f"uv tool install --python '{PYTHON}' git+{source.as_uri()}@stable")
    assert "@stable" in user.follows_the_hint("midi")


def test_under_uv_tool_an_editable_copy_stays_editable(user, source):
    shutil.copytree(source, user.home / "clone")
    user.types(f"uv tool install --python '{PYTHON}' --editable ./clone")
    user.follows_the_hint("midi")
    where = user.types("uv/analogfx/bin/python -c 'import analogfx; print(analogfx.__file__)'")
    assert where.startswith(str(user.home / "clone"))


@pytest.mark.parametrize("how", ["./*.whl && rm *.whl", "--constraints limits.txt ./*.whl"])
def test_under_uv_tool_an_install_that_cannot_be_repeated_is_added_to(user, how):
    (user.home / "limits.txt").write_text("rich<99")
    user.types(f"uv tool install --python '{PYTHON}' {how}")
    assert user.follows_the_hint("midi").startswith("uv pip install ")


def test_under_uvx_the_hint_is_an_option(user):
    analogfx = f"--python '{PYTHON}' --from ./*.whl analogfx"
    refusal = user.types(f"uvx {analogfx} {FEATURES['midi'][0]}", succeeds=False)
    option = refusal.partition("this option: ")[2].strip()
    user.can_use("midi", f"uvx {option} {analogfx}")
