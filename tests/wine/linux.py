"""What Linux makes, for Windows to match:  python -m tests.wine.linux FOLDER"""

import pickle
import sys
from pathlib import Path

import numpy as np
import soundfile

import analogfx
from analogfx._host.playback.phrase import guitar_phrase
from analogfx._presets.library import factory_folder
from tests.support.effects import CLIPPER, EVERY_KIND, bursts

RATE_HZ = 48_000
PRESETS = sorted(path.stem for path in factory_folder().glob("*.yaml"))
FOLDER = Path(__file__).parents[2] / "linux"
"""Where the tests find it."""


def make(folder):
    folder.mkdir()
    dry = bursts(0.5) / 4 + guitar_phrase(RATE_HZ)[: RATE_HZ // 2, None]
    soundfile.write(folder / "dry.wav", dry, RATE_HZ, "FLOAT")
    for preset in PRESETS:
        analogfx.render(preset, folder / "dry.wav", folder / f"{preset}.wav", tail=0.1)

    (folder / "clipper.cir").write_text(CLIPPER)
    effects = [*EVERY_KIND, analogfx.Circuit(id="from a file", netlist=folder / "clipper.cir")]
    for effect in effects:
        chain = analogfx.Chain([effect], RATE_HZ, 2)
        (folder / f"{effect.id}.pickle").write_bytes(pickle.dumps(chain))
        chain.save(folder / f"{effect.id}.yaml")
        np.save(folder / f"{effect.id}.npy", chain.process(bursts(0.2)))


if __name__ == "__main__":
    make(Path(sys.argv[1]))
