"""Control by OSC."""
