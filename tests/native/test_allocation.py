"""The built extension's callbacks, with the allocator watched."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.jack import jack_server

HERE = Path(__file__).parent
DRIVERS = ["portaudio", "bridged", pytest.param("jack", marks=pytest.mark.xdist_group("jackd"))]


@pytest.fixture(scope="module")
def watch(tmp_path_factory):
    library = tmp_path_factory.mktemp("heap") / "watch.so"
    flags = ["-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, HERE / "heap_watch.c", "-o", library], check=True)
    return library


def heap_calls(watch, driver, *options):
    with ExitStack() as stack:
        server = stack.enter_context(jack_server()).environment if driver == "jack" else {}
        result = subprocess.run(
            [sys.executable, "-m", "tests.native.heap_show", driver, *options],
            env=os.environ | server | {"LD_PRELOAD": str(watch)},
            cwd=HERE.parents[1],
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert result.returncode == 0, result.stderr
    blocks, calls = map(int, result.stdout.split())
    assert blocks > 0
    return calls


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_audio_thread_neither_allocates_nor_frees_whatever_it_is_told(watch, driver):
    assert heap_calls(watch, driver) == 0


@pytest.mark.parametrize("driver", DRIVERS)
def test_a_callback_that_allocates_is_caught(watch, driver):
    assert heap_calls(watch, driver, "--allocate") > 0
