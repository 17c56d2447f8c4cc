"""Impulse responses: from an audio file to the convolver's spectra."""
