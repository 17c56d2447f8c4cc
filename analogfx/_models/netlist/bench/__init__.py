"""From a netlist as people write it, test bench and all, to a circuit that audio can go through."""

from .circuit import SOURCE as SOURCE
from .circuit import Circuit as Circuit
from .circuit import Parameter as Parameter
from .wiring import wire as wire
