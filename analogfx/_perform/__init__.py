"""A performance: the main loop that joins the host, the controls and the display."""
