"""From a user's file to checked numbers for the engine: one folder for each kind of file."""
