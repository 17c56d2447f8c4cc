"""A private Linux desktop with no sound card: D-Bus, PipeWire, WirePlumber and pipewire-pulse.

It has `speakers` and two stereo microphones, `webcam` and `usbmic`. The second is the default.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from .alsa import BASE, without_sound
from .host import wait_until
from .jack import TETHERED, Graph
from .pipewire import newer_variables

RATE_HZ = 48_000
TALK_S = 60
ALSA_PLUGIN = Path(sys.prefix, "pipewire-alsa")
"""The Makefile unpacks it here. Installed, it would become the whole machine's default device."""
MICROPHONES = {"webcam": ("Webcam Microphone", 1500), "usbmic": ("USB Microphone", 2000)}
"""What the desktop shows, and the claim to be the default."""
SERVER = """\
context.properties = { default.clock.rate = %d }
context.objects = [
  { factory = adapter  args = { factory.name = support.null-audio-sink  node.name = speakers
      node.description = "Laptop Speakers"  media.class = Audio/Sink  priority.session = 1000
      audio.position = [ FL FR ]  audio.format = F32P  audio.rate = %d } }
]
"""
# WirePlumber's own list, less the monitors that would find the machine's real devices.
SESSION = 'load_module("metadata")\ndefault_access.enable()\ndevice_defaults.enable()\n'


class Desktop(Graph):
    """Run the product with `environment` added to its own. There is no `pw-jack` in that."""

    def __init__(self, folder, newer=False):
        self._folder = folder
        self._servers, self._microphones = [], {}
        bus = f"unix:path={folder}/bus"
        homes = ["HOME", "XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR"]
        homes += [f"XDG_{kind}_HOME" for kind in ("CONFIG", "STATE", "CACHE", "DATA")]
        self.environment = without_sound(folder) | dict.fromkeys(homes, str(folder))
        self.environment |= {
            "DBUS_SESSION_BUS_ADDRESS": bus,
            "DBUS_SYSTEM_BUS_ADDRESS": bus,
            "DISABLE_RTKIT": "1",
            "PIPEWIRE_REMOTE": "pipewire-0",
            "PULSE_SERVER": f"unix:{folder}/pulse/native",
        }
        if newer:
            self.environment |= newer_variables()
            shutil.copytree(self.environment["PIPEWIRE_CONFIG_DIR"], folder / "pipewire")
            self.environment["PIPEWIRE_CONFIG_DIR"] = str(folder / "pipewire")
        self._write("pipewire/pipewire.conf.d/desktop.conf", SERVER % (RATE_HZ, RATE_HZ))
        self._write("wireplumber/main.lua.d/90-enable-all.lua", SESSION)
        self._write("wireplumber/bluetooth.lua.d/90-enable-all.lua", "")

    def without_jack_library(self, alsa_plugin=True):
        """Another `environment`: a machine with pipewire-alsa but no pipewire-jack, or neither."""
        show = ["pw-jack", "sh", "-c", 'printf %s "${LD_LIBRARY_PATH%%:*}"']
        named = subprocess.check_output(show, text=True)
        installed = (
            os.environ.get("PIPEWIRE_MODULE_DIR")
            or next(Path("/").glob(named.replace("${LIB}", "lib/*").lstrip("/"))).parent
        )
        modules = self._folder / "modules"
        if not modules.exists():
            modules.mkdir()
            for module in Path(installed).glob("*.so"):
                (modules / module.name).symlink_to(module)
        environment = self.environment | {"PIPEWIRE_MODULE_DIR": str(modules)}
        if alsa_plugin:
            (plugin,) = ALSA_PLUGIN.glob("usr/lib/*/alsa-lib")
            device = (ALSA_PLUGIN / "usr/share/alsa/alsa.conf.d/50-pipewire.conf").read_text()
            environment["ALSA_PLUGIN_DIR"] = str(plugin)
            environment["ALSA_CONFIG_PATH"] = str(self._write("plugin.conf", BASE + device))
        return environment

    def start(self):
        bus = self.environment["DBUS_SESSION_BUS_ADDRESS"]
        self._servers = [self._spawn("dbus-daemon", "--session", f"--address={bus}")]
        self._servers.append(self._spawn("pipewire"))
        wait_until(lambda: (self._folder / "bus").exists(), "D-Bus to start")
        wait_until(lambda: "speakers" in self.nodes(), "PipeWire to start")
        self._servers += [self._spawn("wireplumber"), self._spawn("pipewire-pulse")]
        for name in MICROPHONES:
            self.plug(name)
        wait_until(lambda: self.default("source") in self.sources(), "a default microphone")

    def kill(self):
        for process in (*reversed(self._servers), *self._microphones.values()):
            process.kill()
            process.wait()
        self._servers, self._microphones = [], {}
        for socket in ("bus", "pipewire-0", "pulse/native"):
            (self._folder / socket).unlink(missing_ok=True)

    def restart(self):
        """As after a crash. Talkers and calls do not come back."""
        self.kill()
        self.start()

    def plug(self, microphone):
        """It is a loopback, which hears whatever is linked to the node `air_NAME`."""
        shown, priority = MICROPHONES[microphone]
        air = f"node.name = air_{microphone}  node.autoconnect = false"
        source = (
            f'node.name = {microphone}  node.description = "{shown}"  node.virtual = false'
            f"  media.class = Audio/Source  priority.session = {priority}"
        )
        self._microphones[microphone] = self._spawn(
            "pw-loopback", "-m", "[ FL FR ]", "-i", f"{{ {air} }}", "-o", f"{{ {source} }}"
        )
        ports = {f"{microphone}:capture_FR", f"air_{microphone}:input_FR"}
        wait_until(lambda: ports <= self.ports(), f"{microphone} to appear")

    def unplug(self, microphone):
        process = self._microphones.pop(microphone)
        process.kill()
        process.wait()
        wait_until(lambda: microphone not in self.nodes(), f"{microphone} to go")

    def nodes(self):
        """Each node's name. One that is there twice is listed twice."""
        return [node["info"]["props"].get("node.name") for node in self._dump("Node")]

    def ports(self):
        return set(self.run("pw-link", "--input", "--output").splitlines())

    def links(self):
        """Pairs of node names, from and to."""
        names = {node["id"]: node["info"]["props"].get("node.name") for node in self._dump("Node")}
        ends = [link["info"] for link in self._dump("Link")]
        return {(names.get(end["output-node-id"]), names.get(end["input-node-id"])) for end in ends}

    def sources(self):
        """What a program that speaks PulseAudio can record from."""
        listing = self.run("pactl", "list", "short", "sources")
        return [line.split("\t")[1] for line in listing.splitlines()]

    def default(self, kind):
        """`kind` is "source" or "sink"."""
        return self.run("pactl", f"get-default-{kind}").strip()

    def choose_default(self, kind, name):
        """As the desktop's sound settings do."""
        self.run("pactl", f"set-default-{kind}", name)
        wait_until(lambda: self.default(kind) == name, f"{name} to be the default")

    @contextmanager
    def talking(self, microphone, peaks=(0.1, 0.1), frequency_hz=1000):
        """A sine into a microphone, with a peak for each of its two sockets."""
        second = np.sin(2 * np.pi * frequency_hz * np.arange(RATE_HZ) / RATE_HZ)
        name = f"talker_{microphone}"
        path = self._folder / f"{name}.wav"
        soundfile.write(path, np.tile(np.outer(second, peaks), (TALK_S, 1)), RATE_HZ, "PCM_16")
        with self._running("pw-play", "--target", 0, "-P", f"{{ node.name = {name} }}", path):
            wait_until(lambda: f"{name}:output_FR" in self.ports(), "the talker")
            for side in ("FL", "FR"):
                self.run("pw-link", f"{name}:output_{side}", f"air_{microphone}:input_{side}")
            yield

    @contextmanager
    def call(self, source=None, channels=2):
        """`parec` on a source, such as "speakers.monitor", or else on the default."""
        assert source is None or source in self.sources()  # parec would quietly take another
        path = self._folder / f"call-{source}.raw"
        options = ["--format=float32le", f"--rate={RATE_HZ}", f"--channels={channels}"]
        options += ["--latency-msec=40", *([f"--device={source}"] if source else [])]
        path.write_bytes(b"")
        with self._running("parec", *options, path):
            yield Call(path, channels)

    @contextmanager
    def _running(self, *command):
        with self._spawn(*command) as process:
            try:
                yield
            finally:
                process.kill()

    def _spawn(self, *command):
        with (self._folder / "desktop.log").open("a") as log:
            arguments = [*TETHERED, *map(str, command)]
            return subprocess.Popen(arguments, env=self.variables, stdout=log, stderr=log)

    def _dump(self, kind):
        # If the graph changes meanwhile, further lists follow the first.
        text = self.run("pw-dump", "--no-colors") or "[]"
        objects, _ = json.JSONDecoder().raw_decode(text)
        return [o for o in objects if o.get("type") == f"PipeWire:Interface:{kind}" and o["info"]]

    def _write(self, name, text):
        path = self._folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path


class Call:
    """What a program hears from a source."""

    def __init__(self, path, channels):
        self._path, self._channels = path, channels

    def listen(self, seconds=0.2):
        """The next (frames, channels) to arrive."""
        frame_bytes, frames = 4 * self._channels, round(seconds * RATE_HZ)
        start = self._path.stat().st_size // frame_bytes * frame_bytes
        end = start + frames * frame_bytes
        wait_until(lambda: self._path.stat().st_size >= end, "the call to hear something")
        samples = np.fromfile(self._path, np.float32, frames * self._channels, offset=start)
        return samples.reshape(frames, self._channels)

    def await_peak(self, peak):
        """Listen until the level is right to 2 %. A dropped cycle leaves the peak as it is."""
        heard = []

        def right():
            heard.append(float(np.abs(self.listen()).max()))
            return abs(heard[-1] - peak) <= 0.02 * peak

        try:
            wait_until(right, f"a peak of {peak}")
        except AssertionError as error:
            raise AssertionError(f"{error} The last were {heard[-3:]}.") from None


@contextmanager
def private_desktop(newer=False):
    with tempfile.TemporaryDirectory(prefix="analogfx-") as folder:
        desktop = Desktop(Path(folder), newer)
        try:
            desktop.start()
            yield desktop
        finally:
            desktop.kill()
