"""From a SPICE netlist to the matrices that the engine solves."""
