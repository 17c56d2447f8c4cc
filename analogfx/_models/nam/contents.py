"""A file's top level: its version, its rate, and the networks that `size` picks among."""

import re
from typing import Any, NamedTuple

from .metadata import Levels, levels_of
from .network import ARCHITECTURES, Network
from .wavenet.fields import Fields

CONTAINER = "SlimmableContainer"
OLDEST, NEWEST = (0, 5), (0, 7)
USUAL_RATE_HZ = 48_000
MIN_RATE_HZ, MAX_RATE_HZ = 8_000, 384_000
MAX_SUBMODELS = 16


class Submodel(NamedTuple):
    below_size: float
    """It plays at sizes under this, unless a smaller one does."""
    levels: Levels
    network: Network
    sliceable: Fields | None = None
    """Its JSON, if it can be cut down to any size."""


class Contents:
    """Raises a ValueError that names the key. Every network is checked, whichever will play."""

    def __init__(self, root: dict[str, Any]) -> None:
        top = Fields(root)
        if "architecture" not in root and "weights" not in root:
            raise ValueError('This is not a NAM model: it has no "architecture" and no "weights".')
        _check_version(top["version"])  # first, since a newer version explains any other fault
        self.rate_hz = _rate_hz(top["sample_rate"].otherwise(USUAL_RATE_HZ))
        if top["architecture"].choice((*ARCHITECTURES, CONTAINER)) == CONTAINER:
            self._submodels = self._read_container(top["config"]["submodels"], levels_of(root))
        else:
            network = Network(top, self.rate_hz)
            self._submodels = [Submodel(1, levels_of(root), network, _if_sliceable(top))]

    @property
    def has_sizes(self) -> bool:
        return len(self._submodels) > 1 or self._submodels[0].sliceable is not None

    def levels(self, size: float) -> Levels:
        return self._picked(size).levels

    def network(self, size: float) -> Network:
        picked = self._picked(size)
        if picked.sliceable is None or size >= 1:
            return picked.network
        return Network(picked.sliceable, self.rate_hz, size)

    def _picked(self, size: float) -> Submodel:
        fitting = (each for each in self._submodels if size < each.below_size)
        return next(fitting, self._submodels[-1])

    def _read_container(self, listed: Fields, levels: Levels) -> list[Submodel]:
        entries = listed.items()
        if len(entries) > MAX_SUBMODELS:
            listed.refuse(f"has {len(entries)} models. The limit is {MAX_SUBMODELS}.")
        submodels: list[Submodel] = []
        for entry in entries:
            bound, is_largest = entry["max_value"], entry is entries[-1]
            if submodels and bound.number() <= submodels[-1].below_size:
                bound.expected(f"more than the one before, {submodels[-1].below_size:g}")
            if is_largest and bound.number() < 1:
                bound.expected("at least 1, as it is the last")
            network = self._read_submodel(entry["model"])
            own = levels_of(entry["model"].value).within(levels, is_largest=is_largest)
            submodels.append(Submodel(bound.number(), own, network))
        return submodels

    def _read_submodel(self, model: Fields) -> Network:
        if model["version"].given:
            _check_version(model["version"])
        if _rate_hz(model["sample_rate"].otherwise(self.rate_hz)) != self.rate_hz:
            model["sample_rate"].expected(f"{self.rate_hz:g}, as the whole file's is")
        try:
            return Network(Fields(model.value), self.rate_hz)
        except ValueError as error:
            raise ValueError(f"in {model.path}, {error}") from None


def _check_version(field: Fields) -> None:
    text = field.value if isinstance(field.value, str) else ""
    if not (found := re.match(r"([0-9]{1,6})\.([0-9]{1,6})(\.[0-9]{1,6})?\b", text)):
        field.expected('text such as "0.7.0"')
    version = int(found[1]), int(found[2])
    if version > NEWEST:
        field.refuse(
            f"{found[0]} is newer than this analogfx reads ({NEWEST[0]}.{NEWEST[1]}). "
            "Upgrade analogfx."
        )
    if version < OLDEST:
        field.refuse(
            f"{found[0]} is older than analogfx reads ({OLDEST[0]}.{OLDEST[1]}). "
            "Export the model again with a newer trainer."
        )


def _rate_hz(field: Fields) -> float:
    if not MIN_RATE_HZ <= field.number() <= MAX_RATE_HZ:
        field.expected(f"from {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz")
    return field.number()


def _if_sliceable(model: Fields) -> Fields | None:
    arrays = model["config"]["layers"].items() if model["architecture"].value == "WaveNet" else []
    return model if any(array["slimmable"].given for array in arrays) else None
