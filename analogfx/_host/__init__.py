"""The live host: a back end drives the engine. It knows no screen and no key."""
