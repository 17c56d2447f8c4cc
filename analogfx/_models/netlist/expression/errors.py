"""What is wrong with a number or an expression."""

from ...._errors import PresetError


class ExpressionError(PresetError):
    """Says what is wrong. Whoever knows the file and line adds them."""
