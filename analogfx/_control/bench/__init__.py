"""Building a sound while it plays: the rack, its files, saving under a name, and comparing."""
