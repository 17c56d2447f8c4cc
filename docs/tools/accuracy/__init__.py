"""The tables and pictures of docs/accuracy.md. `make accuracy` remakes them all."""
