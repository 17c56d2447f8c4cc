"""The most that a netlist may ask for. Each keeps a refusal within a second."""

BYTES = 4_000_000  # of all files together
LINES = 30_000  # of all files together
CARD_CHARACTERS = 20_000
DIRECTIVE_CHARACTERS = 100_000  # of .subckt, .param, .func and the like, used or not
INCLUDES = 100
INCLUDE_DEPTH = 10
PATH_CHARACTERS = 1_000
NESTING = 20  # of subcircuits, of .if, and of ako: models
PARAMETER_CHAIN = 40  # parameters or functions that each need the next
PARTS = 2_000  # with subcircuits expanded; each instance is one too
EXPANDED_CHARACTERS = 150_000  # of the cards in use, counted at each use
EXPANDED_TERMS = 50_000  # of their expressions, with parameters and functions written out
POINTS = 100  # of a PWL or a TABLE, and coefficients of a POLY
