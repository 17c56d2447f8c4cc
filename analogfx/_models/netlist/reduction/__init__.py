"""From a checked circuit to its operating point, and to the matrices that the engine plays."""

from collections.abc import Mapping
from functools import lru_cache

from ..bench import Circuit
from ..expression import Current
from .bias import Bias
from .network import Network
from .pack import Packer

__all__ = ["Reduction", "engine_data", "reduced"]


class Reduction:
    """Raises NetlistError if the circuit is too large, or has no solution."""

    def __init__(self, circuit: Circuit) -> None:
        self._network = Network(circuit)
        self._packer = Packer(self._network)
        self._start = Bias(self._network, self._packer.devices_alone()).start()

    @property
    def unknowns(self) -> int:
        """How many numbers Newton's method finds in each sample."""
        return sum(map(bool, self._network.ports.reads))

    @property
    def bias_volts(self) -> Mapping[str, float]:
        """Each node at the operating point, with the knobs at their defaults."""
        index, resting = self._network.equations.unknowns, self._start.resting
        nodes = self._network.circuit.netlist.nodes
        return {node: float(resting[index[node]]) for node in nodes if node in index}

    @property
    def bias_amps(self) -> Mapping[str, float]:
        """The current into each source's and inductor's first node, likewise."""
        index, resting = self._network.equations.unknowns, self._start.resting
        return {
            each.source: float(resting[n])
            for each, n in index.items()
            if isinstance(each, Current) and "#" not in each.source
        }

    def engine_data(self, rate_hz: float) -> bytes:
        """For the C effect `circuit`, at a rate that includes its oversampling."""
        return self._packer.whole(self._start, rate_hz)


@lru_cache(maxsize=8)
def reduced(circuit: Circuit) -> Reduction:
    return Reduction(circuit)


def engine_data(circuit: Circuit, rate_hz: float) -> bytes:
    return reduced(circuit).engine_data(rate_hz)
