import shutil
from pathlib import Path

import pytest
import soundfile

from analogfx import Captured, Chain, Circuit, Ir, Nam
from analogfx._effects.nam import WIRE
from analogfx._models.capture.text import capture_text
from tests.support.effects import booth

NETLIST = """Clipper
.include parts/diode.lib
.param drive=0.5 ; 0 to 2
+ volts=1k \\\\
  pad=100 ; 10 to 1k log
R1 in out {pad+volts*(2-drive)}
D1 out 0 si
.end
"""


@pytest.fixture
def orphans(tmp_path):
    """One effect of each kind that reads a file. The files are gone."""
    folder = tmp_path / "gear"
    (folder / "parts").mkdir(parents=True)
    Path(folder, "clip.cir").write_text(NETLIST)
    Path(folder, "parts/diode.lib").write_text("* A diode\n.model si D(Is=1n)\n.end\n")
    Path(folder, "amp.nam").write_bytes(WIRE.replace(b"[1]", b"[0.5]"))
    capture = Chain.load("captured-flatline").effects[0].capture
    Path(folder, "pedal.yaml").write_text(capture_text(capture))
    soundfile.write(folder / "room.wav", booth(4, 300).samples, 44_100, "FLOAT")
    effects = [
        Circuit(
            netlist=folder / "clip.cir",
            knobs={"drive": 1.7, "volts": 1200},
            ranges={"volts": "500 to 2k"},
            output_node="out",
        ),
        Nam(model=folder / "amp.nam"),
        Captured(capture=folder / "pedal.yaml"),
        Ir(file=folder / "room.wav"),
    ]
    shutil.rmtree(folder)
    return effects
