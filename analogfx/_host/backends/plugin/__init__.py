"""PipeWire through its ALSA plug-in, for a desktop without its JACK library."""
