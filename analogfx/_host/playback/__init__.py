"""Audio that is played in place of the input."""
