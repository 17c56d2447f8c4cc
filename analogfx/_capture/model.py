"""Pickles from version 0.1.0 look for `Capture` here. Nothing else may import this module."""

from .._models.capture.model import CaptureV1 as Capture

__all__ = ["Capture"]
