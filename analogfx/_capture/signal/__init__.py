"""The test signal that a unit is recorded with."""
