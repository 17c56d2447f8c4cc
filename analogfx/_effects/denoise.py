from dataclasses import dataclass
from typing import Literal

from .base import Effect, EngineData
from .controls import number, switch
from .faceplate import Colour, Faceplate


@dataclass(frozen=True, kw_only=True)
class Denoise(Effect):
    """Turns down the noise behind a voice. It finds the noise by itself, in each channel."""

    _name = "denoise"

    reduction_db: float = number(20, 0, 40, unit="dB", help="The most that noise is turned down.")
    method: Literal["spectral", "rnnoise"] = switch(
        "spectral",
        ("spectral", "rnnoise"),
        help="`spectral` is for steady noise, such as hiss, fans and hum. `rnnoise` is for speech "
        "in changing noise, and needs the RNNoise library.",
        changes_latency=True,
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(accent=Colour("#8fc7b8", 115, "cyan"), kind="noise reduction")

    def _check_installed(self) -> None:
        if self.method == "rnnoise":
            from .._models import rnnoise

            rnnoise.library()

    def _engine_name(self) -> str:
        return "rnnoise" if self.method == "rnnoise" else self._name

    def _engine_data(self, sample_rate_hz: float) -> EngineData:
        if self.method != "rnnoise":
            return ()
        from .._models import rnnoise

        return rnnoise.engine_data(sample_rate_hz)
