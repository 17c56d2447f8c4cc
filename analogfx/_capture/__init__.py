"""Capturing a compressor from recordings. Importing this package loads no numpy."""
