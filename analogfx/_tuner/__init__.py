"""The pitch of one string: from audio to partials, to a series, to a steady note."""

from .notes import USUAL_REFERENCE_HZ, Note
from .tuner import Tuner

__all__ = ["USUAL_REFERENCE_HZ", "Note", "Tuner"]
