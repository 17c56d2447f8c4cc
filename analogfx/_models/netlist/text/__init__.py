"""From a netlist's text to its parts, in two steps: `read_deck`, and then `flatten`."""

from .cards import Card as Card
from .cards import Comment as Comment
from .deck import Deck as Deck
from .deck import Instance as Instance
from .deck import Parameter as Parameter
from .deck import Subcircuit as Subcircuit
from .flattening import flatten as flatten
from .reader import parse_deck as parse_deck
from .reader import read_deck as read_deck
