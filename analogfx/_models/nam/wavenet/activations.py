"""An activation's name and settings, as one of the curves in curves.h."""

from enum import IntEnum
from typing import NamedTuple

from .fields import Fields

NEVER = 1e38


class Curve(IntEnum):
    TANH = 0
    BENT = 1
    SIGMOID = 2
    SILU = 3
    HARDSWISH = 4
    SOFTSIGN = 5
    FASTTANH = 6


class Bend(NamedTuple):
    """x from `low` to `high`, and other slopes beyond."""

    low: float
    high: float
    low_slope: float
    high_slope: float


class Activation(NamedTuple):
    curve: Curve
    bends: tuple[Bend, ...] = ()
    """One for each channel, if the curve is bent."""

    @property
    def leak(self) -> float | None:
        """The slope, if this is max(x, slope * x) in every channel."""
        if len(set(self.bends)) != 1:
            return None
        slope = self.bends[0].low_slope
        return slope if self.bends[0] == _leaky(slope) and 0 <= slope <= 1 else None


SMOOTH = {
    "Tanh": Curve.TANH,
    "Sigmoid": Curve.SIGMOID,
    "SiLU": Curve.SILU,
    "Hardswish": Curve.HARDSWISH,
    "Softsign": Curve.SOFTSIGN,
    "Fasttanh": Curve.FASTTANH,
}
NAMES = (*SMOOTH, "ReLU", "LeakyReLU", "PReLU", "Hardtanh", "LeakyHardtanh", "LeakyHardTanh")


def identity(channels: int) -> Activation:
    return Activation(Curve.BENT, (_leaky(1),) * channels)


def read_activation(field: Fields, channels: int) -> Activation:
    settings = field if isinstance(field.value, dict) else Fields({}, field.path)
    name = (field["type"] if settings is field else field).choice(NAMES)
    if name in SMOOTH:
        return Activation(SMOOTH[name])
    slopes = settings["negative_slopes"]
    if name == "PReLU" and slopes.given:
        each = slopes.items()
        each = each * channels if len(each) == 1 else slopes.each(channels, "channels")
        return Activation(Curve.BENT, tuple(_leaky(slope.number()) for slope in each))
    return Activation(Curve.BENT, (_read_bend(name, settings),) * channels)


def _leaky(slope: float) -> Bend:
    return Bend(0, NEVER, slope, 1)


def _read_bend(name: str, settings: Fields) -> Bend:
    if name == "ReLU":
        return _leaky(0)
    if name == "Hardtanh":
        return Bend(-1, 1, 0, 0)
    if name in ("LeakyReLU", "PReLU"):
        return _leaky(settings["negative_slope"].otherwise(0.01).number())
    defaults = {"min_val": -1, "max_val": 1, "min_slope": 0.01, "max_slope": 0.01}
    bend = Bend(*(settings[key].otherwise(value).number() for key, value in defaults.items()))
    if bend.low > bend.high:
        settings.refuse("has its min_val above its max_val.")
    return bend
