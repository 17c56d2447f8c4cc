"""Plays a busy show with heap_watch.c preloaded, and prints how often the callback used the heap.

python -m tests.native.heap_show portaudio|jack [--allocate]
"""

import ctypes
import sys
import time
from contextlib import contextmanager

from analogfx import Denoise
from analogfx._chain import Processor
from analogfx._effects import controls_of, with_value
from analogfx._host.backends.addresses import address_of
from analogfx._host.backends.base import Request
from analogfx._host.backends.jack.backend import JackBackend
from analogfx._host.backends.jack.callbacks import NativeCallbacks
from analogfx._host.backends.portaudio.bridge import CALLBACKS, Bridge
from analogfx._host.backends.portaudio.rates import Rates
from analogfx._host.engine import Engine, Wiring
from analogfx._host.ring import Ring
from tests.support.effects import WORKING, bursts
from tests.support.host import wait_until
from tests.support.jack import unique

process = ctypes.CDLL(None)
heap_calls = ctypes.c_long.in_dll(process, "heap_calls")
blocks = ctypes.c_long.in_dll(process, "watched_blocks")


def pointer(thing):
    return ctypes.c_void_p(address_of(thing))


@contextmanager
def portaudio(engine, allocate):
    # Called with a callback's arguments, the extension's afx_jack_new allocates.
    callback = pointer("afx_jack_new" if allocate else "afx_portaudio_process")
    dry, wet = bursts(0.1), bursts(0.1)
    buffers = [ctypes.c_void_p(side.ctypes.data) for side in (dry, wet)]

    def play():
        for frames, flags in [(1, 0), (64, 2), (len(dry), 0)]:
            numbers = map(ctypes.c_ulong, (frames, flags))
            process.watch_portaudio(callback, *buffers, *numbers, pointer(engine.handle))

    yield play


@contextmanager
def bridged(engine, allocate):
    bridge = Bridge(engine, Rates(16_000, 48_000), 4096)
    names = ["afx_jack_new"] if allocate else CALLBACKS.values()
    dry, wet = bursts(0.1), bursts(0.1)
    buffers = [ctypes.c_void_p(side.ctypes.data) for side in (dry, wet)]

    def play():
        # The input comes in floods and droughts, so the ring overflows and runs dry.
        for frames in (4096, 4096, 4096, 4096, *12 * [1]):
            for name, count in zip(names, (frames, 1024), strict=False):
                numbers = map(ctypes.c_ulong, (count, 0))
                process.watch_portaudio(pointer(name), *buffers, *numbers, pointer(bridge.pair))

    yield play


@contextmanager
def jack(engine, allocate):
    import jack

    callback = process.malloc if allocate else pointer("afx_jack_process")
    ctypes.c_void_p.in_dll(process, "jack_callback").value = as_address(callback)
    NativeCallbacks._process_with = lambda self, _: self._libjack.jack_set_process_callback(
        pointer(self._client), process.watch_jack, pointer(self._state)
    )

    def play():
        target = blocks.value + 8
        while blocks.value < target:
            time.sleep(0.002)

    def press(_):
        pedal.clear_buffer()
        pedal.write_midi_event(0, b"\xb0\x0b\x40")

    name = unique("heap")
    with JackBackend(Request(input_channels=(0, 1), client_name=name)) as backend:
        backend.start(engine)
        with jack.Client(unique("pedal"), no_start_server=True) as client:
            pedal = client.midi_outports.register("out")
            client.deactivate()
            client.set_process_callback(press)
            client.activate()
            client.connect(pedal, f"{name}:midi_in")
            wait_until(lambda: allocate or backend.take_midi(), "MIDI to arrive")
        yield play


def as_address(function):
    return ctypes.cast(function, ctypes.c_void_p).value


def show(engine, play):
    """Every command, on every effect."""
    play()
    tap = Ring(4, 1000)
    engine.tap(tap)
    for position in (0.9, 0.1):
        effects = list(engine.chain.effects)
        for slot, effect in enumerate(effects):
            for name, control in controls_of(effect).items():
                if control.is_playable:
                    effects[slot] = with_value(effects[slot], name, control.at(position))
        engine.set(engine.chain.retune(effects))
        play()
        for _ in range(3):
            engine.replace(Processor(WORKING))
        play()
        edited = Processor([*WORKING[::-1], Denoise(id="library", method="rnnoise")])
        edited.descend_from(engine.chain)
        engine.replace(edited)
        for switch in (engine.bypass, engine.mute):
            switch(position > 0.5)
            play()
    engine.tap(None)
    engine.stop()
    wait_until(lambda: play() or engine.poll().finished, "the fade-out")
    assert tap.overflowed


if __name__ == "__main__":
    drivers = {"portaudio": portaudio, "bridged": bridged, "jack": jack}
    driver, allocate = drivers[sys.argv[1]], len(sys.argv) > 2
    engine = Engine(Processor(WORKING), Wiring((0, 1), 2))
    with driver(engine, allocate) as play:
        if allocate:
            play()
        else:
            show(engine, play)
    print(blocks.value, heap_calls.value)
