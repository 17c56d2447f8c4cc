"""Our own stand-ins for LTspice's generic op-amps, whose libraries a user cannot pass on.

They take the same pins and parameters. They have one pole and no noise.
"""

import re
from dataclasses import replace
from functools import cache

from .deck import Subcircuit
from .reader import parse_deck

_UNIVERSAL = """avol=1meg gbw=10meg slew=10meg ilimit=25m rail=0 vos=0 rin=500meg
+ phimargin=45 en=0 enk=0 in=0 ink=0 incm=0 incmk=0 rout=10
Rpp plus vp {2*rin}
Rpn plus vn {2*rin}
Rmp minus vp {2*rin}
Rmn minus vn {2*rin}
Vos offset plus {vos}"""

_NETLIST = f"""Stand-ins
.subckt opamp minus plus out aol=100k gbw=10meg
Ggain 0 pole plus minus 1m
Rpole pole 0 {{aol/1m}}
Cpole pole 0 {{1m/(6.283185307*gbw)}}
Eout out 0 pole 0 1
.ends

.subckt linear plus minus vp vn out {_UNIVERSAL}
Ggain 0 pole offset minus 1m
Rpolep pole vp {{2*avol/1m}}
Rpolen pole vn {{2*avol/1m}}
Cpole pole 0 {{1m/(6.283185307*gbw)}}
Eout drive 0 pole 0 1
Rout drive out {{rout}}
.ends

* The input pair gives 1 mA at most. That sets the slew rate, and drops 0.655 V across a clamp.
.subckt limited plus minus vp vn out {_UNIVERSAL}
Bgain 0 pole I=1m*tanh(6.283185307*gbw/slew*v(offset,minus))
Rpolep pole vp {{2*avol*slew/(6.283185307m*gbw)}}
Rpolen pole vn {{2*avol*slew/(6.283185307m*gbw)}}
Cpole pole 0 {{1m/slew}}
Vhigh vp high {{rail+0.655}}
Vlow low vn {{rail+0.655}}
Dhigh pole high clamp temp=27
Dlow low pole clamp temp=27
Bout 0 out I=ilimit*tanh(v(pole,out)/(ilimit*rout))
Rleak out 0 1g
.model clamp D(is=1e-14 tnom=27)
.ends
"""

_NAMES = {
    "opamp": re.compile("opamp"),
    "linear": re.compile(r"(level\.?|universalopamp)1"),
    "limited": re.compile(r"(level\.?|universalopamp)(2|3[ab]?|4)|universalopamp"),
}


def stand_in(name: str) -> Subcircuit | None:
    """The stand-in for LTspice's subcircuit of this name, if we have one."""
    for ours, theirs in _NAMES.items():
        if theirs.fullmatch(name):
            return _subcircuits()[ours]
    return None


@cache
def _subcircuits() -> dict[str, Subcircuit]:
    written = parse_deck(_NETLIST, "stand-in").top.subcircuits
    return {name: replace(each, is_stand_in=True) for name, each in written.items()}
