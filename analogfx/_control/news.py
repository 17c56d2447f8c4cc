"""The one message that is on show."""

import time

from .._presets import Preset
from .draft import briefly

MESSAGE_S = 4.0
ERROR_S = 12.0


class News:
    def __init__(self) -> None:
        self._text, self._is_error, self._until_s = "", False, 0.0

    @property
    def message(self) -> str:
        return self._text if not self._is_error and time.monotonic() < self._until_s else ""

    @property
    def error(self) -> str:
        return self._text if self._is_error and time.monotonic() < self._until_s else ""

    def say(self, text: str, *, error: bool = False) -> None:
        self._text, self._is_error = text, error
        self._until_s = time.monotonic() + (ERROR_S if error else MESSAGE_S)

    def warn_of(self, preset: Preset) -> None:
        """Its first warning, since there is room for no more."""
        if warnings := preset.warnings:
            more = f' "analogfx check" lists {len(warnings) - 1} more.' if warnings[1:] else ""
            self.say(f"Warning: {briefly(warnings[0], preset.path)}{more}")
            self._until_s = time.monotonic() + ERROR_S
