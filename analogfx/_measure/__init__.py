"""What a preset does to test signals, and ways to show it."""
