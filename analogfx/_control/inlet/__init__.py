"""The input ahead of every preset: which socket is played, and its trim."""
