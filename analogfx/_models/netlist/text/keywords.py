"""The dot cards that we know."""

import re

from ...._errors import suggest
from ..parts import NetlistError
from .cards import Card
from .words import shortened

SPELLINGS = {
    ".inc": ".include",
    ".incl": ".include",
    ".macro": ".subckt",
    ".eom": ".ends",
    ".params": ".param",
    ".parameter": ".param",
    ".function": ".func",
    ".opt": ".options",
    ".option": ".options",
    ".elif": ".elseif",
}
# Read when the subcircuit that holds them is used.
DIRECTIVES = frozenset({".param", ".func", ".temp", ".options", ".ic", ".nodeset"})
# Analyses, and what is to be done with their results.
IGNORED = frozenset({
    ".ac", ".dc", ".disto", ".noise", ".op", ".pss", ".pz", ".sens", ".sp", ".tf", ".tran", ".net",
    ".four", ".fourier", ".fft", ".meas", ".measure", ".plot", ".print", ".probe", ".probe64",
    ".save", ".wave", ".watch", ".width", ".step", ".mc", ".wcase", ".csparam", ".savebias",
    ".backanno", ".title", ".protect", ".unprotect", ".prot", ".unprot", ".autoconverge", ".end",
})  # fmt: skip
_STRUCTURE = {".include", ".lib", ".endl", ".subckt", ".ends", ".model", ".global", ".control"}
KNOWN = {*SPELLINGS, *DIRECTIVES, *IGNORED, *_STRUCTURE, ".if", ".elseif", ".else", ".endif"}

FUNCTION = re.compile(r"(\w+)\s*\(([\w\s,]*)\)\s*=?(.*)")  # name(arguments) = body


def unknown_card(card: Card) -> NetlistError:
    offer = suggest(card.keyword[:60], KNOWN)
    advice = offer if offer.startswith("Did") else "Remove it, if the sound does not depend on it."
    return card.place.error(f"{shortened(card.keyword)} is not a card that can be played. {advice}")
