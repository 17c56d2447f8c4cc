"""The Python callback, given buffers of the kind that sounddevice gives it."""

import tracemalloc
from unittest import mock

import pytest
from analogfx._native import ffi, lib

from analogfx._host.backends.portaudio import callback as portaudio
from analogfx._host.engine import Engine, Wiring
from tests.support.engine import load

FRAMES = 4096


@pytest.fixture
def engine():
    return Engine(load("vocal"), Wiring((0,), 2))


@pytest.fixture(params=["duplex", "output_only"])
def call(request, engine):
    callback = getattr(portaudio.PythonCallback(engine, StopIteration), request.param)
    widths = (1, 2) if request.param == "duplex" else (2,)
    buffers = [ffi.buffer(ffi.new("float[]", FRAMES * width)) for width in widths]
    return lambda trouble=False: callback(*buffers, FRAMES, None, trouble)


def test_the_callback_allocates_nothing_as_large_as_one_byte_a_frame(call):
    call()
    tracemalloc.start()
    try:
        for _ in range(100):
            call()
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < FRAMES


def test_the_callback_makes_one_c_call_a_block(call, monkeypatch):
    spy = mock.Mock(wraps=lib)
    monkeypatch.setattr(portaudio, "lib", spy)
    call()
    assert [name for name, *_ in spy.mock_calls] == ["afx_engine_process"]


def test_a_block_that_the_driver_flags_counts_as_a_dropout(call, engine):
    call()
    call(trouble=True)
    assert engine.poll().dropouts == 1
