"""The keys, from the display's own help, and the actions that MIDI and OSC share with them."""

from analogfx._actions import ACTIONS
from analogfx._ui.help import KNOBS

from ..accuracy.page import table
from .words import listed, paragraphs


def keys() -> str:
    return table(("Keys", "Action"), ((f"`{keys}`", meaning) for keys, meaning in KNOBS))


def actions() -> str:
    rows = (
        (", ".join(f"`{key}`" for key in action.keys), action.help, f"`{name}`")
        for name, action in ACTIONS.items()
    )
    barred = listed(name for name, action in ACTIONS.items() if not action.by_osc)
    return paragraphs(
        table(("Key", "Action", "Name"), rows),
        f"Each name is a MIDI target. All but {barred} are OSC addresses too, as in `/next`.",
    )
