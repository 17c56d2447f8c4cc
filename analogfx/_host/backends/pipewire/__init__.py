"""PipeWire itself: its graph, its defaults, and the ways in which audio can join it."""
