"""The parameter names that may be written for ngspice. Any other is left out of the deck."""

_DIODE = """level is js jsw isw tnom tref rs trs trs1 trs2 n ns tt ttt1 ttt2 cjo cj0 cj vj pb m mj
    tm1 tm2 cjp cjsw php mjsw ikf ik ikr nbv area pj tlev tlevc eg xti cta ctc ctp tpb tvj tphp fc
    fcs bv ibv ib tcv tbv1 isr nr"""
_BIPOLAR = """level subs tnom tref is ibe ibc iss bf nf vaf va ikf ik nkf nk ise c2 ne br nr var vb
    ikr isc c4 nc ns rb irb rbm re rc cje vje pe mje me tf xtf vtf itf ptf cjc vjc pc mjc mc xcjc tr
    cjs csub ccs vjs ps mjs ms xtb eg xti fc tlev tlevc tre tre1 tre2 trc trc1 trc2 trb trb1 trb2
    trm1 trm2 tbf1 tbf2 tbr1 tbr2 rco vo gamma qco"""
_JFET = "level vto vt0 beta lambda rd rs cgs cgd pb is n fc b tnom tcv vtotc bex betatce xti eg"
_MOSFET = """level vto vt0 kp gamma phi lambda rd rs cbd cbs is pb cgso cgdo cgbo rsh cj mj cjsw
    mjsw js tox ld u0 uo fc nsub tpg nss tnom"""

OF_MODEL = {
    "D": frozenset(_DIODE.split()),
    "Q": frozenset(_BIPOLAR.split()),
    "J": frozenset(_JFET.split()),
    "M": frozenset(_MOSFET.split()),
    "S": frozenset(["vt", "vh", "ron", "roff"]),
    "W": frozenset(["it", "ih", "ron", "roff"]),
}
OF_DEVICE = frozenset(
    ["area", "m", "temp", "dtemp", "l", "w", "ad", "as", "pd", "ps", "nrd", "nrs"]
)
MODEL_KINDS = frozenset(["d", "npn", "pnp", "njf", "pjf", "nmos", "pmos", "sw", "csw"])
