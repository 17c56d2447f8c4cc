"""What `analogfx circuit` finds out by playing a netlist: its cost, and how near ngspice it is."""
