"""The guitar pedals. Each is a netlist in netlists/, played by the `circuit` engine."""
