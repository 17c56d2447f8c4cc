"""What holds for every test: it runs outside the repository, and takes its turn at jackd."""

import inspect
import os
import signal
from pathlib import Path

import pytest

from analogfx._presets import user_folder
from tests.support.home import move_settings
from tests.support.jack import jack_server

ROOT = Path(__file__).resolve().parents[1]

pytest_plugins = ["tests.platforms"]


def pytest_configure():
    # A background job starts with Ctrl-C ignored, and would pass that on to the programs it tests.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ["JACK_NO_START_SERVER"] = "1"  # nothing would ever stop one that a client started
    paths = filter(None, [str(ROOT), os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)


@pytest.fixture(autouse=True, scope="session")
def away_from_home(tmp_path_factory):
    """A user's presets and remembered trims must neither change a test, nor be changed by one."""
    with pytest.MonkeyPatch.context() as patch:
        move_settings(patch, tmp_path_factory.mktemp("config"))
        assert user_folder().is_relative_to(tmp_path_factory.getbasetemp()), "Upgrade platformdirs."
        yield


@pytest.fixture(autouse=True)
def outside_the_repository(tmp_path_factory, monkeypatch):
    """The record key, for one, writes to the current folder."""
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Only one jackd runs at a time. With its tests on one worker, no other waits for the lock."""
    for item in filter(_starts_jackd, items):
        item.add_marker(pytest.mark.xdist_group("jackd"))
    for item in filter(_starts_a_desktop, items):
        # On a busy machine a private desktop now and then falls silent, even once analogfx has
        # left it. Only a wait that ran out is tried again, on a new desktop.
        item.add_marker(pytest.mark.flaky(reruns=2, only_rerun=["Gave up waiting"]))


def _starts_a_desktop(item):
    names = inspect.unwrap(item.function).__code__.co_names
    return "desktop" in item.fixturenames or "private_desktop" in names


def _starts_jackd(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    return (
        "server" in item.fixturenames
        or any(value is jack_server for value in parameters)
        or jack_server.__name__ in inspect.unwrap(item.function).__code__.co_names
    )
