"""Recording a unit through the sound card."""
