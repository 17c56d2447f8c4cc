"""Pickles from version 0.1.0 look for these classes here. Nothing else may import this module."""

from .gain import Gain
from .gate import Gate
from .highpass import Highpass

__all__ = ["Gain", "Gate", "Highpass"]
