"""Sound cards for ALSA: one made of files, bit-exact and not paced, and others that keep time."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

DEVICE = "filecard"

CONFIGURATION = """\
pcm.{name} {{
  type asym
  capture.pcm {{ type file; slave.pcm null; file "/dev/null"; infile "{source}"; format raw }}
  playback.pcm {{ type file; slave.pcm null; file "{sink}"; format raw }}
}}
"""
# PortAudio 19.6 aborts unless some device fails to open, as a few always do in ALSA's own list.
BASE = "pcm.null { type null }\npcm.unplugged { type plug; slave.pcm nothing }\n"


class FileCard:
    """Run the product with `environment` added to its own, and name the device `name`."""

    name = DEVICE

    def __init__(self, folder):
        self._source, self._sink = folder / "in.raw", folder / "out.raw"
        self._source.touch()
        text = CONFIGURATION.format(name=self.name, source=self._source, sink=self._sink)
        # The whole configuration, not an .asoundrc, so that no test can reach a real card.
        (folder / "alsa.conf").write_text(BASE + text)
        self.environment = without_sound(folder) | {"ALSA_CONFIG_PATH": str(folder / "alsa.conf")}

    def feed(self, audio):
        """Set the input, which must have as many channels as the product opens."""
        silence = np.zeros((48_000, *np.shape(audio)[1:]))  # past the file's end comes garbage
        np.concatenate([audio, silence]).astype(np.float32).tofile(self._source)

    def discard_output(self):
        """For a run of unknown length, which would fill the disk."""
        self._sink.symlink_to("/dev/null")

    def heard(self):
        """The output so far. It starts with a few blocks of the driver's own silence."""
        return np.fromfile(self._sink, np.float32).reshape(-1, 2)


def build_paced_plug_in(folder):
    library = folder / "paced.so"
    source = Path(__file__).with_name("paced_card.c")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-lasound", "-lm"], check=True)
    return library


class PacedCards:
    """Cards of paced_card.c. Each is also there behind ALSA's mixing layer, as `NAME_plug`."""

    def __init__(self, folder, plug_in):
        self._folder, self._sockets = folder, {}
        self._configuration = folder / "paced.conf"
        self._configuration.write_text(f'{BASE}pcm_type.paced.lib "{plug_in}"\n')
        self.environment = without_sound(folder) | {"ALSA_CONFIG_PATH": str(self._configuration)}

    def add(self, name, sockets, rate_hz=48_000):
        self._sockets[name] = sockets
        settings = f'sockets "{sockets}"; rate_hz "{rate_hz}"; plug "{self._folder / name}"'
        with self._configuration.open("a") as file:
            file.write(f"pcm.{name} {{ type paced; {settings} }}\n")
            file.write(f"pcm.{name}_plug {{ type plug; slave.pcm {name} }}\n")
        self.plug_in(name)

    def plug_in(self, name):
        (self._folder / name).touch()

    def unplug(self, name):
        (self._folder / name).unlink()

    def heard(self, name):
        samples, sockets = np.fromfile(self._folder / name, np.float32), self._sockets[name]
        return samples[: len(samples) // sockets * sockets].reshape(-1, sockets)


def without_sound(folder):
    """Variables under which there is no ALSA device, no JACK server and no PipeWire."""
    (folder / "empty.conf").write_text(BASE)
    return {
        "ALSA_CONFIG_PATH": str(folder / "empty.conf"),
        "JACK_DEFAULT_SERVER": f"analogfx-none-{folder.name}",
        "JACK_NO_START_SERVER": "1",
        "PIPEWIRE_REMOTE": f"analogfx-none-{folder.name}",
    }


@contextmanager
def file_card():
    with tempfile.TemporaryDirectory(prefix="analogfx-") as folder:
        yield FileCard(Path(folder))
