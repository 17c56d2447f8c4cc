"""JACK, and PipeWire through its libjack."""
