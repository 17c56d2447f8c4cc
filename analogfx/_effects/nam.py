from dataclasses import dataclass
from typing import Literal

from .._models.nam.model import Model
from .base import Effect
from .controls import number, switch, toggle
from .faceplate import CABINET, Colour, Faceplate
from .fixtures import File, from_file

WIRE = b"""{"version": "0.5.4", "architecture": "Linear", "metadata": {"loudness": -18},
"config": {"receptive_field": 1, "bias": false}, "weights": [1]}"""

MODEL = File(
    noun="a NAM model",
    holds=Model,
    read=Model.read,
    to_bytes=Model.to_bytes,
    help="The path of a `.nam` file.",
    manual="effects.md#nam-files",
    suffixes=(".nam",),
    is_slow=True,
)


@dataclass(frozen=True, kw_only=True)
class Nam(Effect):
    """An amplifier or a pedal, played from its Neural Amp Modeler capture."""

    _name = "nam"

    model: Model = from_file(MODEL, blank=lambda: Model(WIRE))
    """Takes a path, and reads it at once."""
    size: float = number(
        1,
        0,
        1,
        help="Picks among the networks of a file that has several. Smaller costs less.",
        changes_circuit=True,
    )
    levels: Literal["normalized", "calibrated", "raw"] = switch(
        "normalized",
        ("normalized", "calibrated", "raw"),
        help="`normalized` makes every model about equally loud. `calibrated` gives it the "
        "analogue levels of the real gear. `raw` adds no gain.",
    )
    interface_dbu: float = number(
        12, -20, 40, unit="dBu", help="For `calibrated`: the level of your interface's full scale."
    )
    dc_filter: bool = toggle(True, help="Keep the model's DC out, with a 5 Hz high-pass.")

    def _warnings(self) -> tuple[str, ...]:
        if self.levels != "calibrated":
            return self.model.warnings
        levels = self.model.contents.levels(self.size)
        uncalibrated = (
            f"{self.model.place}: It gives no {end}_level_dbu, so its {end} is not calibrated."
            for end, dbu in (("input", levels.input_dbu), ("output", levels.output_dbu))
            if dbu is None
        )
        return (*self.model.warnings, *uncalibrated)

    def _faceplate(self) -> Faceplate:
        gear = self.model.gear
        is_idle = {
            "size": not self.model.contents.has_sizes,
            "interface_dbu": self.levels != "calibrated",
            "dc_filter": self.dc_filter,
        }
        name = gear.name or self.model.file_name
        what = gear.make_and_model if gear.make_and_model != name else ""
        return Faceplate(
            accent=Colour("#f0b45a", 215, "yellow"),
            plate=Colour("#2e2418", 235),
            title=name,
            kind=f"{what} {gear.kind}".strip(),
            hidden=tuple(control for control, idle in is_idle.items() if idle),
            pinned=("input_db", "output_db"),
            needs=CABINET if gear.needs_cabinet else "",
            serves_as=CABINET if gear.has_cabinet else "",
        )

    def _engine_data(self, sample_rate_hz: float) -> bytes:
        from .._models.nam.pack import engine_data

        return engine_data(self.model.contents, self.size, sample_rate_hz)
