"""Building the wheels for every platform on one machine. Run from the project's root."""
