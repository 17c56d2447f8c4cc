"""NAM's convolutional networks, from their JSON to a plan for csrc/effects/nam/wavenet."""

from .fields import Fields
from .networks import ARCHITECTURES, add_network
from .program import Program

__all__ = ["ARCHITECTURES", "make_plan"]


def make_plan(
    architecture: str, config: object, weights: object, size: float = 1, *, fast: bool = True
) -> bytes:
    """Check a model and pack it. A `ValueError` says which key is wrong, but not in which file.

    `size`, from 0 to 1, slices a WaveNet that allows it. Without `fast`, every layer takes
    the general path.
    """
    program = Program(fast)
    model = Fields({"architecture": architecture, "config": config, "weights": weights})
    output = add_network(program, model, size)
    if output.channels != 1:
        raise ValueError(f"the model has {output.channels} outputs. Only one can be played.")
    return program.pack(output)
