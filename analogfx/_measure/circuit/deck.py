"""A checked circuit, written out for ngspice.

A netlist can make ngspice run commands, from a `.control` block, a comment or even its title. So
none of the user's text is copied: every name is made up here, and every value is a float.
"""

from collections.abc import Iterator, Mapping

from ..._models.netlist.bench import SOURCE, Circuit
from ..._models.netlist.expression import Expression, evaluate, spice_text, substitute
from ..._models.netlist.parts import GROUND, Model, Part
from . import vocabulary


class Deck:
    def __init__(self, circuit: Circuit, audio_v: Expression) -> None:
        self._netlist, self._knobs, self._audio_v = circuit.netlist, circuit.defaults, audio_v
        self._nodes = {node: f"n{n}" for n, node in enumerate(self._netlist.nodes, 1)}
        self._nodes[GROUND] = "0"
        self._names = {
            part.name: f"{'B' if part.name == SOURCE else part.kind[0]}{n}"
            for n, part in enumerate(self._netlist.parts, 1)
        }
        self._output = self._nodes[circuit.output_node]

    def transient(self, step_s: float, seconds: float, options: str) -> str:
        """A deck that saves the output alone."""
        netlist = self._netlist
        lines = [
            "analogfx",
            *(line for part in netlist.parts for line in self._cards(part)),
            *self._starts(".nodeset", netlist.guessed_volts),
            *self._starts(".ic", netlist.initial_volts),
            f".options temp={netlist.temperature_c:.17g} tnom={netlist.nominal_c:.17g}",
            f".options gmin={netlist.gmin_siemens:.17g} {options}",
            f".tran {step_s!r} {seconds!r} 0 {step_s!r}",
            f".save v({self._output})",
            ".end",
        ]
        return "\n".join(lines) + "\n"

    def _cards(self, part: Part) -> Iterator[str]:
        name = self._names[part.name]
        words = [name, *(self._nodes[node] for node in part.nodes)]
        words += [self._names[other] for other in part.refers_to]
        if part.model:
            words += [f"model_{name}", *self._settings(part.parameters, vocabulary.OF_DEVICE)]
            if "on" in part.parameters:
                words.append("on" if evaluate(part.parameters["on"], self._knobs) else "off")
            yield f".model model_{name} {self._model(part, part.model)}"
        else:
            assert part.value is not None
            words.append(self._value(part, part.value))
        yield " ".join(words)

    def _value(self, part: Part, value: Expression) -> str:
        if part.name == SOURCE:
            return f"V={self._formula(value + self._audio_v)}"
        if part.kind in ("BV", "BI"):
            return f"{part.kind[1]}={self._formula(value)}"
        return repr(evaluate(value, self._knobs))

    def _formula(self, tree: Expression) -> str:
        tree = substitute(tree, self._knobs)
        return spice_text(tree, self._nodes.__getitem__, self._names.__getitem__)

    def _model(self, part: Part, model: Model) -> str:
        if model.kind not in vocabulary.MODEL_KINDS:
            raise model.place.error(f"ngspice has no {model.kind} model, so it cannot check this.")
        settings = self._settings(model.parameters, vocabulary.OF_MODEL[part.kind])
        return f"{model.kind}({' '.join(settings)})"

    def _settings(self, values: Mapping[str, Expression], known: frozenset[str]) -> list[str]:
        return [
            f"{name}={evaluate(value, self._knobs)!r}"
            for name, value in values.items()
            if name in known
        ]

    def _starts(self, card: str, volts: Mapping[str, float]) -> list[str]:
        return [
            f"{card} v({self._nodes[node]})={value:.17g}"
            for node, value in volts.items()
            if node in self._nodes
        ]
