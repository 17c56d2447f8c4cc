"""The netlists that define the circuits, and what ngspice makes of them."""
