"""Seeded circuits that no one would build: parts of every kind, thrown across a web of resistors.

The web gives each node a path to ground, and the output a path from the input. Controlled sources
look only at nodes before their own, and are weak or buffered, so that few circuits oscillate.
"""

import math
import random

# Each model gets a random half of these, from a range that real parts cover.
_DIODE = {
    "is": (1e-15, 1e-6), "n": (1, 2), "rs": (0.1, 100), "cjo": (1e-12, 2e-9), "vj": (0.5, 1),
    "m": (0.2, 0.6), "tt": (1e-9, 2e-6), "bv": (2, 8), "ibv": (1e-4, 1e-2), "eg": (0.67, 1.11),
}  # fmt: skip
_BIPOLAR = {
    "is": (1e-16, 1e-9), "bf": (20, 500), "br": (0.5, 10), "nf": (1, 1.1), "vaf": (20, 150),
    "var": (10, 50), "ikf": (1e-3, 0.3), "ikr": (1e-3, 0.1), "ise": (1e-15, 1e-11),
    "ne": (1.3, 2), "isc": (1e-15, 1e-11), "rb": (5, 500), "re": (0.1, 10), "rc": (0.5, 50),
    "cje": (2e-12, 5e-10), "cjc": (2e-12, 2e-10), "tf": (1e-10, 1e-7), "tr": (1e-8, 1e-6),
    "xtb": (0.5, 2),
}  # fmt: skip
_JFET = {
    "beta": (1e-4, 3e-3), "lambda": (1e-3, 0.05), "rd": (1, 100), "rs": (1, 100),
    "is": (1e-15, 1e-11), "cgs": (1e-12, 2e-10), "cgd": (1e-12, 2e-10), "pb": (0.5, 1),
}  # fmt: skip
_MOSFET = {
    "kp": (1e-4, 2e-2), "lambda": (1e-3, 0.05), "gamma": (0.1, 1), "phi": (0.5, 0.8),
    "rd": (1, 100), "rs": (1, 100), "cbd": (1e-12, 2e-10), "cbs": (1e-12, 2e-10),
    "cgso": (1e-8, 1e-6), "cgdo": (1e-8, 1e-6),
}  # fmt: skip
_SHAPES = ("tanh({})", "atan({})", "abs({})", "max({},0.3)", "sin({})", "{0}/sqrt(1+{0}*{0})")

KINDS = "CLKDQJMSEFGHBIV"


def random_netlist(seed):
    """Its first part is of the kind `KINDS[seed % len(KINDS)]`, so a run of seeds has them all."""
    return _Builder(seed).text(KINDS[seed % len(KINDS)])


class _Builder:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.nodes = [*(f"n{index}" for index in range(self.random.randint(2, 5))), "out"]
        self.lines = [f"Random circuit {seed}", "Vin in 0 0", "Vp vp 0 9", "Vn vn 0 -6"]

    def text(self, first_kind):
        self.lines.append(f".temp {self.random.choice([27, 27, 0, 60])}")
        for before, node in zip(["in", *self.nodes], self.nodes, strict=False):
            self.add("R", before, node, self.between(300, 1e4))
            self.add("R", node, self.random.choice(["0", "vp", "vn"]), self.between(1e4, 2e5))
        for kind in [first_kind, *self.random.choices(KINDS + "CDQ", k=self.random.randint(2, 6))]:
            getattr(self, f"add_{kind.lower()}")()
        return "\n".join(self.lines)

    def between(self, low, high):
        return f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.4g}"

    def add(self, kind, *words):
        name = f"{kind}{len(self.lines)}"
        self.lines.append(" ".join([name, *words]))
        return name

    def model(self, kind, ranges, always=""):
        chosen = [name for name in ranges if self.random.random() < 0.5]
        values = " ".join(f"{name}={self.between(*ranges[name])}" for name in chosen)
        name = f"model{len(self.lines)}"
        self.lines.append(f".model {name} {kind}({always} {values})")
        return name

    def some_nodes(self, count):
        return self.random.sample([*self.nodes, "0"], count)

    def behind_resistor(self, node, low_ohms=1e3):
        inner = f"inner{len(self.lines)}"
        self.add("R", inner, node, self.between(low_ohms, 30 * low_ohms))
        return inner

    def cause_and_effect(self):
        first, second = sorted(self.random.sample(range(len(self.nodes)), 2))
        return self.nodes[first], self.nodes[second]

    def sensed(self, node):
        return self.add("V", self.behind_resistor(node, 5e3), "0", "0")

    def add_c(self):
        self.add("C", *self.some_nodes(2), self.between(1e-10, 1e-6))

    def add_l(self):
        first, second = self.some_nodes(2)
        return self.add("L", self.behind_resistor(first, 100), second, self.between(0.01, 5))

    def add_k(self):
        self.add("K", self.add_l(), self.add_l(), self.between(0.5, 0.9999))

    def add_d(self):
        area = f"area={self.between(0.5, 3)}"
        self.add("D", *self.some_nodes(2), self.model("d", _DIODE), area)

    def add_q(self):
        self.add("Q", *self.some_nodes(3), self.model(self.random.choice(["npn", "pnp"]), _BIPOLAR))

    def add_j(self):
        kind, pinch_off = self.random.choice(["njf", "pjf"]), f"vto=-{self.between(0.5, 3)}"
        self.add("J", *self.some_nodes(3), self.model(kind, _JFET, pinch_off))

    def add_m(self):
        kind, sign, rail = self.random.choice([("nmos", "", "vn"), ("pmos", "-", "vp")])
        drain, gate, source = self.some_nodes(3)
        model = self.model(kind, _MOSFET, f"vto={sign}{self.between(0.3, 2)}")
        self.add("M", drain, gate, source, self.random.choice([source, rail]), model)

    def add_s(self):
        cause, effect = self.cause_and_effect()
        model = self.model("sw", {"vt": (0.1, 1)}, "vh=0.2 ron=20k roff=1meg")
        self.add("S", effect, "0", cause, "0", model)
        self.add("C", effect, "0", "100n")  # or the instant of switching is all that counts

    def add_e(self):
        cause, effect = self.cause_and_effect()
        self.add("E", self.behind_resistor(effect), "0", "0", cause, self.between(0.3, 5))

    def add_g(self):
        cause, effect = self.cause_and_effect()
        self.add("G", effect, "0", cause, "0", self.between(1e-5, 1e-3))

    def add_f(self):
        cause, effect = self.cause_and_effect()
        self.add("F", effect, "0", self.sensed(cause), self.between(0.3, 5))

    def add_h(self):
        cause, effect = self.cause_and_effect()
        self.add("H", "0", self.behind_resistor(effect), self.sensed(cause), self.between(1e3, 1e5))

    def add_b(self):
        cause, effect = self.cause_and_effect()
        shape = self.random.choice(_SHAPES).format(f"(v({cause})*{self.between(0.3, 1.5)})")
        if self.random.random() < 0.5:
            self.add("B", effect, "0", f"I=50u*{shape}")
        else:
            self.add("B", "0", self.behind_resistor(effect, 2e4), f"V={shape}")

    def add_i(self):
        self.add("I", *self.some_nodes(2), self.between(1e-6, 3e-4))

    def add_v(self):
        first, second = self.some_nodes(2)
        self.add("V", self.behind_resistor(first), second, self.between(0.1, 5))
