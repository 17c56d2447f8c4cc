"""YAML with line numbers, so that an error can say where it is."""
