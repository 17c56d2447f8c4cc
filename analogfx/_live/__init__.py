"""The live host: a back end drives the engine, and a session watches over both."""
