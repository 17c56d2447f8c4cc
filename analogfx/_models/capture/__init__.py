"""What plays a capture: its numbers, their text, and the coefficients that they become."""
