"""Control from the keyboard."""
