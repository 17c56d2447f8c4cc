"""Fitting a capture to recordings, and judging the fit."""
