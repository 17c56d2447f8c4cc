"""What an editor knows of the switches. tests/effects/test_boundaries.py runs mypy on one."""

from typing import Literal, get_args, get_origin, get_type_hints

import pytest

from analogfx._effects import EFFECTS, controls_of
from analogfx._effects.controls import Switch, Toggle


@pytest.mark.parametrize("kind", EFFECTS.values())
def test_each_switch_is_typed_as_its_positions(kind):
    hints = get_type_hints(kind)
    typed = {name: get_args(hint) for name, hint in hints.items() if get_origin(hint) is Literal}
    assert typed == {
        name: control.choices
        for name, control in controls_of(kind).items()
        if isinstance(control, Switch) and not isinstance(control, Toggle) and name in hints
    }
