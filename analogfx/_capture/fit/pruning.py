"""Giving up extensions, by cross-validation within the audio that is fitted."""

from .search import Candidate, Search
from .starts import EXTENSIONS, RISKY, switched_off
from .unknowns import Guess
from .validation import Outlook

# The error without an extension, over the error with it:
_IDLE = 1.002
_CLEARLY_BETTER = 0.9
_CLEARLY_WORSE = 1.1
_INAUDIBLE_ESR = 2e-5


def pruned(search: Search, candidate: Candidate) -> Candidate:
    off: Guess = {}
    kept = search.outlook_with(candidate, off)
    for names in EXTENSIONS.values():
        fewer = {**off, **switched_off(candidate.guess, names)}
        without = search.outlook_with(candidate, fewer)
        if _can_go(kept, without, risky=names[0] in RISKY):
            off, kept = fewer, without
    return candidate.fixed(off)


def _can_go(kept: Outlook, without: Outlook, *, risky: bool) -> bool:
    """One that others could stand in for stays. They would have to move, and where the recordings
    say little, such as at levels that they never reach, that makes a worse guess."""
    idle = without.as_it_is < _IDLE * kept.as_it_is
    harmful = without.unheard < _CLEARLY_BETTER * kept.unheard
    harmful &= without.as_it_is < _CLEARLY_WORSE * kept.as_it_is
    earned = without.unheard > _CLEARLY_WORSE * kept.unheard + _INAUDIBLE_ESR
    return idle or harmful or (risky and not earned)
