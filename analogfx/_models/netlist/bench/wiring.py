"""The whole way from a deck to a circuit."""

from dataclasses import replace

from ..devices import devices_of
from ..expression import ZERO, evaluate
from ..parts import GROUND, Netlist, Part
from ..schematic import Setup
from ..text import Deck, flatten
from .circuit import Circuit
from .ends import INPUT_NAMES, Ends, named
from .knobs import MOST_KNOBS, candidates, unmovable, users_of, with_ranges
from .leads import with_load, with_source
from .stage import Stage, stage_of
from .topology import checked


def wire(deck: Deck, setup: Setup) -> Circuit:
    """Raises NetlistError."""
    stage = stage_of(deck, setup.subcircuit)
    offered = candidates(deck, stage)
    paths = {each.path: each.name for each in offered}
    block = stage.block.name or None
    circuit = _plugged_in(flatten(deck, paths, block), stage, setup)

    netlist = circuit.netlist
    used, stuck = users_of(netlist), unmovable(netlist)
    chosen = [each for each in offered if each.name in used or each.name in stuck]
    knobs, warnings = with_ranges(chosen, netlist, dict(setup.ranges), deck.top.place)
    moving = [knob for knob in knobs if knob.name not in stuck][:MOST_KNOBS]
    fixed = [knob for knob in knobs if knob not in moving]
    if fixed:
        free = {knob.name for knob in moving}
        values = {name: value for name, value in netlist.knobs.items() if name not in free}
        values |= {knob.name: knob.default for knob in fixed} | dict(setup.values)
        circuit = _plugged_in(flatten(deck, paths, block, values), stage, setup)

    netlist = checked(circuit.netlist)
    warnings += devices_of(netlist, lambda tree: evaluate(tree, netlist.knobs)).warnings
    warnings += (
        part.place.says(f"{part.name}'s ic is ignored, as in SPICE without uic. Use .ic instead.")
        for part in netlist.parts
        if "ic" in part.parameters
    )
    return replace(
        circuit,
        netlist=replace(netlist, warnings=tuple(dict.fromkeys([*netlist.warnings, *warnings]))),
        knobs=tuple(moving),
        fixed=tuple(fixed),
        title=deck.title or stage.subject.name,
    )


def _plugged_in(netlist: Netlist, stage: Stage, setup: Setup) -> Circuit:
    place = stage.block.place
    ends = Ends(netlist, place)
    inputs, outputs = stage.ends_by_pins()
    if setup.subcircuit and stage.instance:  # its own pins, whatever else the bench has
        setup = setup._replace(
            input_node=setup.input_node or next(iter(inputs), ""),
            output_node=setup.output_node or next(iter(outputs), ""),
        )
    input_node = ends.given("input_node", setup.input_node) if setup.input_node else ""
    output_node = ends.given("output_node", setup.output_node) if setup.output_node else ""
    input_node = input_node or ends.input(inputs)
    output_node = output_node or ends.output(outputs)

    old, driven = ends.source_on(input_node), input_node
    if behind := ends.signal_behind(input_node, output_node):
        # Someone who names a node further in than the usual input wants to start there.
        is_passed_over = setup.input_node and named(INPUT_NAMES, [behind[1]])
        old, driven = (old, driven) if is_passed_over else behind
    netlist = _with_pins_tied(netlist, stage, {input_node, output_node})
    netlist = with_source(netlist, old, driven, setup.source_ohms, place)
    netlist = with_load(netlist, output_node, setup.load_ohms, place)
    return Circuit(netlist, input_node, output_node)


def _with_pins_tied(netlist: Netlist, stage: Stage, ends: set[str]) -> Netlist:
    """For a subcircuit that plays alone: its ground is ground, and it needs its own supply."""
    place = stage.block.place
    held = {node for part in netlist.parts if part.kind in ("V", "E", "BV") for node in part.nodes}
    for pin in stage.supply_pins:
        if pin in netlist.nodes and pin not in held | ends:
            raise place.error(
                f'Nothing supplies the pin "{pin}" of {stage.block.name}. Below its .ends, add '
                f'an X line that uses it and a source such as "Vsupply {pin} 0 9".'
            )
    pins = [pin for pin in stage.ground_pins if pin in netlist.nodes]
    wires = (Part("V", f"v.ground.{pin}", (pin, GROUND), ZERO, place=place) for pin in pins)
    return replace(netlist, parts=(*netlist.parts, *wires))
