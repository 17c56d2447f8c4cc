"""What a capture knows of a compressor, in units that hold at any sample rate.

docs/capture.md draws and explains each block. This module imports no numpy.
"""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import ClassVar

from ..._errors import PresetError
from .fields import Limits, checked, each, number, table

NO_CEILING_DB = 100


@dataclass(frozen=True, kw_only=True)
class Capture:
    """What every version holds. With the defaults, a capture passes audio unchanged."""

    version: ClassVar[int]

    rate_hz: float = number(48_000, 8_000, 384_000, "The rate of the recordings.")
    polarity: float = number(1, -1, 1, "-1 if the unit inverts, else 1.")

    filter_hz: tuple[float, ...] = table((20, 20_000), 10, 192_000, "The filter's frequencies.")
    filter_db: tuple[float, ...] = table((0, 0), -40, 40, "Its gain at each of them.")
    highpass_hz: tuple[float, ...] = each(
        (0, 0), 0, 1_000, "The corners of the input and output capacitors; 0 for none."
    )

    pre_gain_db: float = number(0, -60, 60, "Added to the level before the curve.")
    curve_level_db: tuple[float, ...] = table(
        (-60, 0), -120, 60, "The curve's input levels, as the peak of a 1 kHz sine in dBFS."
    )
    curve_gain_db: tuple[float, ...] = table((0, 0), -80, 80, "The steady gain at each of them.")
    post_gain_db: float = number(0, -100, 100, "Added to the gain after the curve.")

    smoother_attack_ms: tuple[float, ...] = each(
        (2, 10, 100), 0.005, 20_000, "How fast each of three smoothers turns the gain down."
    )
    smoother_release_ms: tuple[float, ...] = each(
        (30, 150, 1_000), 0.005, 60_000, "How fast each lets it back up."
    )
    smoother_weights: tuple[float, ...] = each((1, 1, 1), 0, 1, "Their shares of the gain.")

    feedback: float = number(0, 0, 1, "0 if the detector hears the input; 1 is the output.")
    detector_floor_db: float = number(-120, -120, 60, "The detector never falls under this.")
    detector_reach_db: float = number(200, 1, 200, "How far over its own level it can hear.")
    release_haste: float = number(0, -1, 2, "Release times go with the gain to this power.")
    smoother_exponent: float = number(1, -2, 2, "The smoothers work on the gain to this power.")
    ceiling_db: float = number(NO_CEILING_DB, -60, NO_CEILING_DB, "Where the output clips.")
    ceiling_knee: float = number(0.3, 0.01, 1, "How far under the ceiling it starts to bend.")

    def __post_init__(self) -> None:
        for name, limits in limits_of(type(self)).items():
            object.__setattr__(self, name, checked(name, getattr(self, name), limits))
        if abs(self.polarity) != 1:
            raise PresetError(f"polarity is 1 or -1, not {self.polarity:g}.")
        if sum(self.smoother_weights) < 1e-6:
            raise PresetError("smoother_weights cannot all be 0.")
        for across, along in (("filter_hz", "filter_db"), ("curve_level_db", "curve_gain_db")):
            points, values = getattr(self, across), getattr(self, along)
            if any(after - before < 1e-6 for before, after in pairwise(points)):
                raise PresetError(f"{across} must rise from each number to the next.")
            if len(points) != len(values):
                raise PresetError(
                    f"{along} needs {len(points)} numbers, one for each of {across}, "
                    f"not {len(values)}."
                )


@dataclass(frozen=True, kw_only=True)
class CaptureV1(Capture):
    """Its filter comes first, and its gain moves once a step."""

    version = 1

    detector_attack_ms: tuple[float, ...] = each(
        (1, 1), 0.05, 1_000, "The detector's rise, for positive and negative samples."
    )
    detector_release_ms: tuple[float, ...] = each((30, 30), 0.5, 20_000, "Its fall, likewise.")
    emphasis_db: float = number(0, -30, 30, "How much more the detector hears treble than bass.")
    emphasis_hz: float = number(1_000, 30, 3_500, "Where the treble levels off.")


@dataclass(frozen=True, kw_only=True)
class CaptureV2(Capture):
    """Its filter comes last, and its sidechain runs on every sample."""

    version = 2

    detector_attack_ms: float = number(1, 0.005, 1_000, "How fast the detector's level rises.")
    detector_release_ms: float = number(30, 0.005, 20_000, "How fast it falls.")
    rms_weight: float = number(0, 0, 1, "0 if the detector hears each sample; 1 is their RMS.")
    rms_ms: float = number(10, 0.05, 1_000, "The time over which that RMS is taken.")
    emphasis_db: tuple[float, ...] = each(
        (0, 0, 0), -30, 30, "How much more the detector hears above each of three shelves."
    )
    emphasis_hz: tuple[float, ...] = each((100, 800, 5_000), 10, 16_000, "The middle of each.")
    bass_cut_hz: float = number(0, 0, 2_000, "A high-pass ahead of the detector; 0 for none.")
    bass_cut_q: float = number(0.6, 0.1, 2, "Its resonance.")
    attack_haste: float = number(0, -2, 2, "Attack times go with the gain to this power.")
    release_memory: float = number(
        0, 0, 8, "How much the third smoother's depth slows the others' release."
    )
    release_lean: float = number(
        0, 0, 0.99, "0 if a release heads for the curve; near 1, for rest."
    )
    smoother_series: float = number(
        0, 0, 1, "0 if all smoothers follow the curve; 1 if the others follow the first."
    )
    smoother_rivalry: float = number(0, 0, 1, "0 mixes the smoothers; at 1 the deepest wins.")
    allpass_hz: float = number(
        0, 0, 200, "Where the output's phase leads by 90 degrees; 0 for none."
    )


VERSIONS: dict[int, type[Capture]] = {kind.version: kind for kind in (CaptureV1, CaptureV2)}


def limits_of(kind: type[Capture]) -> dict[str, Limits]:
    return {field.name: field.metadata["limits"] for field in fields(kind)}
