"""Recording while playing."""
