"""docs/netlists.md states the limits that the code keeps."""

import re
from pathlib import Path

from analogfx._models.netlist.behaviour.wiring import MAX_TERMS_IN_ALL
from analogfx._models.netlist.bench.knobs import MOST_KNOBS
from analogfx._models.netlist.expression.tree import MAX_DEPTH, MAX_TERMS
from analogfx._models.netlist.reduction.limits import EQUATIONS, LIMITS, PORTS, STATES, TERMS
from analogfx._models.netlist.text import limits

PAGE = (Path(__file__).parents[2] / "docs" / "netlists.md").read_text(encoding="utf-8")


def test_the_table_of_limits_has_the_codes_figures():
    rows = re.findall(r"^\| (\w+).* \| (\d.*) \|$", PAGE.partition("## Limits")[2], re.MULTILINE)
    stated = {
        first_word: [int(figure) for figure in re.findall(r"\d+", most.replace(",", ""))]
        for first_word, most in rows
    }
    assert stated == {
        "All": [limits.BYTES / 1e6, limits.LINES, limits.DIRECTIVE_CHARACTERS],
        "One": [limits.CARD_CHARACTERS],
        "Includes": [limits.INCLUDES, limits.INCLUDE_DEPTH],
        "Nested": [limits.NESTING],
        "Parameters": [limits.PARAMETER_CHAIN],
        "With": [limits.PARTS, limits.EXPANDED_CHARACTERS, limits.EXPANDED_TERMS],
        "Expressions": [MAX_DEPTH, MAX_TERMS, MAX_TERMS_IN_ALL],
        "Points": [limits.POINTS],
        "Newton": [LIMITS[PORTS]],
        "Node": [LIMITS[EQUATIONS]],
        "Capacitors": [LIMITS[STATES]],
        "Values": [LIMITS[TERMS]],
    }


def test_it_says_how_many_knobs_can_be_played():
    assert f"past the first {MOST_KNOBS}." in PAGE
