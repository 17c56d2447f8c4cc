"""B sources: what is linear in them as plain parts, and the rest as ports with code."""
