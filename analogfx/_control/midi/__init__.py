"""Control by MIDI."""
