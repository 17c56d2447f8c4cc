"""A private PipeWire server with no sound card, which JACK clients join through `pw-jack`.

A test's own clients never close: their process just ends. Closing cancels the audio thread, and
if that is waiting for the GIL, the whole interpreter is locked for good.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .alsa import without_sound
from .host import wait_until
from .jack import TETHERED, Graph

NAME = "analogfx-test"
NEWER = Path(sys.prefix, "pipewire-newer")
"""1.4.2 on Debian 12, whose own is 0.3.65."""
MOST_TAKES = 8
REST_S = 2
"""Between takes, for a compressor to release."""
CARD = """{ factory.name = support.null-audio-sink  node.name = card  media.class = Audio/Sink
  audio.position = [ FL FR ]  adapter.auto-port-config = { mode = dsp  position = preserve }
  audio.format = F32P  audio.rate = 48000  object.linger = true }"""
# Long blocks, because this server drops the cycle of a late client. Freewheeling is no cure: it
# then runs some clients without the others.
CONFIGURATION = """\
context.properties = {
  core.daemon = true  core.name = %(name)s  support.dbus = false
  default.clock.rate = %(rate_hz)d  default.clock.quantum = 4096  default.clock.max-quantum = 8192
}
context.spa-libs = {
  audio.convert.* = audioconvert/libspa-audioconvert
  support.* = support/libspa-support
}
context.modules = [
  { name = libpipewire-module-protocol-native }  { name = libpipewire-module-access }
  { name = libpipewire-module-metadata }         { name = libpipewire-module-spa-node-factory }
  { name = libpipewire-module-client-node }      { name = libpipewire-module-link-factory }
  { name = libpipewire-module-adapter }
]
context.objects = [
  { factory = spa-node-factory  args = { factory.name = support.node.driver
      node.name = Clock  node.group = pipewire.dummy  priority.driver = 2 } }
  { factory = adapter  args = %(card)s }
]
"""


class PipeWireServer(Graph):
    """Run the product with `environment` added to its own. That does what `pw-jack` does."""

    playback_ports = ("card:playback_FL", "card:playback_FR")

    def __init__(self, folder, newer=False):
        self._folder = folder
        self._process = None
        show = ["pw-jack", "sh", "-c", 'printf %s "$LD_LIBRARY_PATH"']
        self.environment = without_sound(folder) | {
            "PIPEWIRE_RUNTIME_DIR": str(folder),
            "PIPEWIRE_REMOTE": NAME,
            "JACK_DEFAULT_SERVER": NAME,
            "PIPEWIRE_LATENCY": "4096/48000",
            "LD_LIBRARY_PATH": subprocess.check_output(show, text=True),
        }
        if newer:
            self.environment |= newer_variables()

    @property
    def unprepared(self):
        """The `environment` of someone who uses neither `pw-jack` nor PipeWire's variables."""
        folders = self.environment["LD_LIBRARY_PATH"].split(os.pathsep)
        others = os.pathsep.join(folder for folder in folders if not folder.endswith("/jack"))
        kept = {k: v for k, v in self.environment.items() if k != "PIPEWIRE_LATENCY"}
        return kept | {"LD_LIBRARY_PATH": others}

    def start(self, rate_hz=48_000):
        path = self._folder / "server.conf"
        path.write_text(CONFIGURATION % {"name": NAME, "rate_hz": rate_hz, "card": CARD})
        with (self._folder / "pipewire.log").open("a") as log:
            self._process = subprocess.Popen(
                [*TETHERED, "pipewire", "-c", path], env=self.variables, stdout=log, stderr=log
            )
        wait_until(lambda: "card:playback_FR" in self.run("jack_lsp"), "PipeWire to start")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def unplug_card(self):
        self.run("pw-cli", "destroy", "card")

    def plug_card(self):
        self.run("pw-cli", "create-node", "adapter", " ".join(CARD.split()))

    def set_block(self, frames):
        self.run("pw-metadata", "-n", "settings", 0, "clock.force-quantum", frames)

    def set_rate(self, rate_hz):
        self.run("pw-metadata", "-n", "settings", 0, "clock.force-rate", rate_hz)

    def dismiss(self, process):
        process.kill()

    def loop_through(self, audio, inputs, outputs):
        """In a process of its own, because this one may have loaded the other libjack.

        A take in which the server dropped a cycle is made again. What was heard has no say.
        """
        dry, wet = self._folder / "dry.npy", self._folder / "wet.npy"
        np.save(dry, audio)
        wet.unlink(missing_ok=True)
        for _ in range(MOST_TAKES):
            said = self.run(sys.executable, "-m", __name__, dry, wet, *inputs, *outputs)
            if wet.exists():
                return np.load(wet)
            assert said == "dropped\n", "No take was made. The reason is on standard error."
            time.sleep(REST_S)
        raise AssertionError(f"PipeWire dropped a cycle in each of {MOST_TAKES} takes.")


def newer_variables():
    assert NEWER.exists(), f"`make test-slow` unpacks the newer PipeWire into {NEWER}."
    (modules,) = NEWER.glob("usr/lib/*/pipewire-0.3")
    return {
        "PATH": f"{NEWER}/usr/bin{os.pathsep}{os.environ['PATH']}",
        "LD_LIBRARY_PATH": f"{modules}/jack{os.pathsep}{modules.parent}",
        "PIPEWIRE_MODULE_DIR": str(modules),
        "SPA_PLUGIN_DIR": str(modules.with_name("spa-0.2")),
        "PIPEWIRE_CONFIG_DIR": str(NEWER / "usr/share/pipewire"),
        "DISABLE_RTKIT": "1",
    }


@contextmanager
def pipewire_server(newer=False):
    with tempfile.TemporaryDirectory(prefix="analogfx-") as folder:
        server = PipeWireServer(Path(folder), newer)
        try:
            server.start()
            yield server
        finally:
            server.kill()


def newer_pipewire_server():
    return pipewire_server(newer=True)


def _take(dry_path, wet_path, *ports):
    dry = np.load(dry_path)
    inputs, outputs = ports[: dry.shape[1]], ports[dry.shape[1] :]
    with Graph().taking(dry, inputs, outputs, freewheel=False) as take:
        if take.in_step:
            np.save(wet_path, take.heard)
        else:
            print("dropped", flush=True)
        os._exit(0)


if __name__ == "__main__":
    _take(*sys.argv[1:])
