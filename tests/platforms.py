"""Which tests run where. Each is portable, unless it is listed here or marked `linux`.

Those need Linux's sound servers, signals, terminals or permissions, a compiler, or a program such
as ffmpeg. `--portable` leaves them out, and on any other system it goes without saying.
"""

import ctypes
import sys
from pathlib import Path

import pytest

LINUX_ONLY = """
    accuracy guides install native spice test_rigs.py
    capture/test_record.py
    circuits/test_awkward_netlists.py circuits/test_other_netlists.py
    cli/test_completion.py
    control/test_bench_in_a_terminal.py control/test_keys_in_a_terminal.py
    control/test_remote_run.py
    effects/test_rnnoise.py
    engine/test_fastmath.py engine/test_fft.py engine/test_inner_rate.py engine/test_own_latency.py
    host/test_alsa.py host/test_alsa_sockets.py host/test_errand.py host/test_faults.py
    host/test_inlet_command.py
    host/test_jack.py host/test_pipewire.py host/test_portaudio_on_jack.py host/test_routing.py
    host/test_portaudio_thread.py host/test_virtual_mic.py
    netlist/devices/test_equations.py netlist/devices/test_parameters.py
    netlist/expression/test_machines.py netlist/test_dirty_memory.py
    python/test_types.py
    render/test_bitrate.py render/test_parts.py render/test_process.py render/test_tags.py
    render/test_tracks.py render/test_whole_files.py
    ui/test_stalled.py ui/test_terminal.py
"""
TESTS = Path(__file__).parent
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")


def pytest_addoption(parser):
    parser.addoption(
        "--portable",
        action="store_true",
        default=sys.platform != "linux",
        help="leave out the tests that need Linux or its programs",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "linux: left out by --portable")


def pytest_ignore_collect(collection_path, config):
    names = LINUX_ONLY.split() if config.option.portable else []
    names += [] if UNDER_WINE else ["wine"]
    return any(collection_path == TESTS / name for name in names) or None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if config.option.portable:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("linux")])
        items[:] = [item for item in items if not item.get_closest_marker("linux")]
