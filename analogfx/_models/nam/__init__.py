"""Neural Amp Modeler files, checked and packed for the engine."""
