"""For every parameter of every device, a circuit in which it matters.

Capacitances and transit times are far above a real part's, so that they count at 1 kHz.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rig:
    """`cards` has a place for what goes on the part's own line. Its model is called `m`."""

    kind: str
    peak_v: float
    cards: str

    def netlist(self, settings):
        """In `settings`, @ marks the part's own parameters, and a dot marks an option."""
        words = settings.split()
        own = " ".join(word[1:] for word in words if word[0] == "@")
        options = [word.replace(".", ".options ", 1) for word in words if word[0] == "."]
        model = " ".join(word for word in words if word[0] not in "@.")
        cards = self.cards.format(own).split("; ")
        return "\n".join(["Rig", "Vin in 0 0", *cards, *options, f".model m {self.kind}({model})"])


def _transistor(kind, supply_v, part, peak_v, bias_v, source_ohms):
    """A stage that is driven from cut-off to saturation."""
    drive = f"Vb b0 in {bias_v}; Rb b0 b {source_ohms}"
    return Rig(kind, peak_v, f"Vcc vcc 0 {supply_v}; {drive}; Rc vcc out 4.7k; Re e 0 220; {part}")


def _fet(kind, sign, part, bias_v):
    """The signal drives the channel both ways, and the gate with it."""
    gate = f"Vg g0 0 {sign * bias_v}; Rg g0 g 47k; Rf in g 100k"
    return Rig(kind, 6, f"{gate}; Rd in out 2.2k; Rs s 0 220; Vb b 0 {-sign * 1}; {part}")


RIGS = {
    "diode": Rig("D", 3, "R1 in out 1k; D1 out 0 m {}"),
    "leaky diode": Rig("D", 1, "R1 in out 470k; D1 out 0 m {}"),
    "npn": _transistor("NPN", 5, "Q1 out b e m {}", 1.5, 0.9, "10k"),
    "pnp": _transistor("PNP", -5, "Q1 out b e m {}", 1.5, -0.9, "10k"),
    "stiff npn": _transistor("NPN", 5, "Q1 out b e m {}", 0.5, 0.9, 100),
    "npn on a substrate": _transistor("NPN", 5, "Q1 out b e s m {}; Vs s in 1", 1.5, 0.9, "10k"),
    "pnp on a substrate": _transistor("PNP", -5, "Q1 out b e s m {}; Vs s 0 -1", 1.5, -0.9, "10k"),
    "inverted npn": _transistor("NPN", 5, "Q1 e b out m {}", 3, 2, "2k"),
    "njf": _fet("NJF", 1, "J1 out g s m {}", -0.5),
    "pjf": _fet("PJF", -1, "J1 out g s m {}", -0.5),
    "nmos": _fet("NMOS", 1, "M1 out g s b m {}", 3),
    "pmos": _fet("PMOS", -1, "M1 out g s b m {}", 3),
    "nmos on its source": _fet("NMOS", 1, "M1 out g s s m {}", 3),
    "nmos upside down": _fet("NMOS", 1, "M1 s g out b m {}", 3),
}
_LOAD = "Vcc vcc in 3; R1 vcc out 10k; C1 out 0 220n"
RIGS["sw"] = Rig("SW", 2, _LOAD + "; S1 out 0 in 0 m {}")
RIGS["csw"] = Rig("CSW", 2, _LOAD + "; R2 in x 1k; Vsense x 0 0; W1 out 0 Vsense m {}")

# For each rig: what the model has in any case, and the settings that are tried on it in turn.
_DIODES = {
    "diode": {
        "": "is=1n js=1n n=1.8 rs=100 cjo=50n cj0=50n cj=50n bv=1.5 ikf=10u ik=10u"
        " isr=1u area=100 @area=100 @m=100 @temp=80 @dtemp=50 .temp=80 .tnom=80 tnom=80 tref=80",
        "cjo=50n": "vj=0.4 pb=0.4 m=0.2 mj=0.2 fc=0.1 @area=3 @m=3",
        "cjo=50n is=1e-20 vj=0.7": ".temp=125 tnom=125",
        "cjo=5n": "tt=100u",
        "rs=300": "@area=3 @m=3",
        "bv=1.5": "ibv=1u ib=1u nbv=3 n=2 ikr=1u @area=1e3 @m=1e3",
        "bv=1.5 is=1u": "ibv=1u",
        "ikf=1u": "@area=30",
        "isr=1u nr=2": "nr=3 m=0.9 vj=0.3 @area=30 .temp=80",
        ".temp=100": "eg=0.69 xti=10 n=2",
        ".temp=100 rs=100": "trs=0.02 trs1=0.02 trs2=3e-4",
        ".temp=100 cjo=5n tt=50u": "ttt1=0.02 ttt2=3e-4",
        ".temp=100 cjo=50n m=0.3": "tm1=0.02 tm2=3e-4",
        ".temp=100 bv=1.5": "tcv=5m",
    },
    "leaky diode": {"": "is=100n .gmin=1e-6", "nr=2": "isr=30n"},
}
_BIPOLARS = {
    "npn": {
        "": "is=1p bf=30 nf=1.2 nr=0.8 br=0.02 vaf=5 va=5 var=2 vb=2 ikf=200u ik=200u ise=10p"
        " c2=1e5 isc=10n c4=1e8 rb=10k re=200 rc=1k cje=10n cjc=1n tf=5u cjs=10n csub=10n"
        " ccs=10n @area=100 @m=100 @temp=80 @dtemp=50 .temp=80 tnom=80",
        "ise=10p": "ne=1.3 @area=10 .temp=100",
        "isc=10n": "nc=1.5 @area=10 .temp=100",
        "ikf=200u": "nkf=0.8 nk=0.8 @area=10",
        "rb=10k re=200 rc=1k": "@area=3 @m=3",
        "cje=10n": "vje=0.4 pe=0.4 mje=0.8 me=0.8 fc=0.95 @area=3 .temp=125",
        "cjc=1n": "vjc=0.3 pc=0.3 mjc=0.8 mc=0.8 @area=3",
        "cjc=1n cje=1n": "tr=50u",
        "cjc=2n rb=20k": "xcjc=0.3",
        "tf=5u": "xtf=5 vaf=5 ikf=200u",
        "tf=2u xtf=10": "vtf=1 itf=1m",
        "tf=2u xtf=10 itf=1m": "@area=10",
        ".temp=100": "eg=0.69 xti=10 xtb=3",
        ".temp=100 ise=10p isc=1n": "xtb=3",
        ".temp=100 rb=5k re=100 rc=500": "trb1=0.02 trb2=3e-4 tre1=0.02 tre2=3e-4 trc1=0.02"
        " trc2=3e-4 trb=0.02 tre=0.02 trc=0.02",
    },
    "stiff npn": {
        "rb=20k ikf=500u": "rbm=1k",
        "rb=20k rbm=1k": "irb=5u",
        "rb=20k rbm=1k irb=5u": "@area=3",
        ".temp=100 rb=20k rbm=5k irb=1u": "trm1=0.02 trm2=3e-4",
    },
    "inverted npn": {"br=5": "ikr=200u var=5 tr=10u", "br=5 cjc=20n": "fc=0.95"},
    "pnp": {"": "bf=30 cjs=10n", "rb=20k rbm=1k cje=3n cjc=1n tf=2u vaf=20 ikf=1m": "irb=5u"},
    "npn on a substrate": {
        "": "cjs=10n iss=1n",
        "cjs=10n": "mjs=0.5 ms=0.5 subs=-1 @area=3",
        "cjs=10n mjs=0.5": "vjs=0.3 ps=0.3",
        "iss=1n": "ns=2",
    },
    "pnp on a substrate": {"cjs=10n": "mjs=0.5 subs=1"},
}
_JFETS = {
    "njf": {
        "": "vto=-1 vt0=-1 beta=1m lambda=0.1 rd=1k rs=1k b=0.5 is=1u cgs=5n cgd=5n @area=3 @m=3"
        " .temp=125",
        "b=0.5": "pb=0.4",
        "cgs=5n cgd=5n": "pb=0.4 fc=0 @area=3 .temp=125",
        "rd=1k rs=1k": "@area=3",
        ".temp=100": "tcv=5m vtotc=-5m bex=-3 betatce=-0.5 tnom=100 xti=20 eg=0.6",
    },
    "pjf": {"beta=1m cgs=2n cgd=1n b=0.7 lambda=0.05": "vto=-1", ".temp=100": "vtotc=-5m"},
}
_MOSFETS = {
    "nmos": {
        "": "kp=300u @w=1m @l=10u @m=10 tox=10n",
        "kp=300u": "vto=1 vt0=1 gamma=1 lambda=0.1 rd=1k rs=1k rsh=1k ld=20u is=1u cbd=20n cbs=200n"
        " cgso=50u cgdo=50u cgbo=50u .temp=100 tnom=100",
        "kp=300u gamma=1": "phi=0.2 .temp=100",
        "kp=300u rsh=500": "@nrd=4 @nrs=4 @m=3",
        "kp=300u cbd=20n": "pb=0.3 mj=0.2 fc=0.1 @m=3",
        "kp=300u @ad=1e-4 @as=1e-4": "js=0.01 cj=300u",
        "kp=300u cj=300u": "@ad=1e-4 @as=1e-3",
        "kp=300u @pd=1": "cjsw=20n",
        "kp=300u cjsw=20n": "@pd=1 @ps=10",
        "kp=300u cjsw=20n @pd=1": "mjsw=0.1",
        "kp=300u vto=1.5 @w=2m @l=2m": "tox=20n",
        "tox=20n @w=300u": "uo=200 u0=200 nsub=1e17",
        "tox=20n @w=300u nsub=1e16": "tpg=0 tpg=-1 nss=1e12",
    },
    "pmos": {
        "kp=300u gamma=0.5 lambda=0.05 cbd=5n @w=2m @l=2m tox=20n": "vto=-1 .temp=100",
        "tox=20n @w=300u": "nsub=1e17",
    },
    "nmos on its source": {"kp=300u": "vto=1 gamma=1"},
    "nmos upside down": {"kp=300u vto=1.5 @w=2m @l=2m": "gamma=1 tox=20n"},
}
_SWITCHES = {
    "sw": {"ron=10k vt=0.1": "vt=0.5 vh=0.4 ron=3k roff=30k", "ron=10k vh=3": "@on"},
    "csw": {"ron=10k it=0.1m": "it=0.5m ih=0.4m ron=3k roff=30k"},
}

CASES = [
    (rig, common, setting)
    for rig, table in (_DIODES | _BIPOLARS | _JFETS | _MOSFETS | _SWITCHES).items()
    for common, settings in table.items()
    for setting in settings.split()
]
