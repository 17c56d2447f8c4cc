"""A steady sine that both the product and the ngspice benches can play."""

from dataclasses import dataclass

import numpy as np

from analogfx import Effect
from tests.spice import measure, tables
from tests.support import signals


@dataclass(frozen=True)
class Tone:
    freq_hz: float
    level_dbu: float
    seconds: float

    @property
    def level_dbfs(self) -> float:
        return self.level_dbu - tables.FAIRCHILD_FULL_SCALE_DBU

    def through(self, effect: Effect, rate_hz: int) -> np.ndarray:
        dry = signals.tone(self.freq_hz, self.level_dbfs, self.seconds, rate_hz)
        return measure.process(effect, dry, rate_hz)

    def formula(self, full_scale_v: float) -> str:
        peak_v = full_scale_v * signals.from_db(self.level_dbfs)
        return f"{peak_v}*sin({2 * np.pi * self.freq_hz}*time)"

    def analyse(self, wet: np.ndarray, rate_hz: int) -> tuple[float, dict[int, float]]:
        """The gain over the last ten cycles, and harmonics 2 to 9 by order, all in dB."""
        end = wet[-round(10 * rate_hz / self.freq_hz) :]
        harmonics_db = {n: signals.harmonic_db(end, self.freq_hz, n, rate_hz) for n in range(2, 10)}
        return signals.level_db(end, self.freq_hz, rate_hz) - self.level_dbfs, harmonics_db


def thd_percent(harmonics_db: dict[int, float]) -> float:
    return 100 * float(np.linalg.norm(signals.from_db(list(harmonics_db.values()))))
