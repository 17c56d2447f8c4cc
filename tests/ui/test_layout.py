"""What stays where it is, and what a long chain or a large terminal does to the rack."""

import re
from dataclasses import replace

import pytest

from analogfx._effects import Fairchild, Pultec, controls_of, reduces_gain
from analogfx._loudness import Levels
from analogfx._meters import Level
from analogfx._presets import load_preset
from analogfx._ui.dashboard import Dashboard
from analogfx._ui.settings import settings_of
from analogfx._ui.status import Selection

from .test_curve import text_of
from .test_dashboard import ASCII, COLOUR, FACTORY_PRESETS, LONGEST, STRIP, drawn, row_with

LOUDNESS = Levels(loudness_lufs=-16.0, short_term_lufs=-15.0, true_peak_db=-2.0)
LIVE = replace(STRIP, sockets=(0,), loudness=LOUDNESS, has_keys=True)
"""With every row that `run` has."""
DIAL = re.compile("[\u2801-\u28ff]")


@pytest.fixture(scope="module")
def factory():
    presets = [load_preset(str(path)) for path in FACTORY_PRESETS]
    return [
        replace(
            LIVE,
            description=preset.description,
            effects=tuple(preset.effects),
            inputs=LIVE.inputs[: 1 + n % 2],
            outputs=LIVE.outputs[: 1 + n // 2 % 2],
            message="Saved." * (n % 3 == 0),
        )
        for n, preset in enumerate(presets)
    ]


@pytest.mark.parametrize("first", [0, 10, 20])
@pytest.mark.parametrize("message", ["", "word " * 44], ids=["quiet", "three rows of news"])
def test_80_by_24_holds_ten_effects_with_their_bypass_and_reduction(first, message):
    effects = [replace(each, bypass=n % 3 == 0) for n, each in enumerate(LONGEST[first:][:10])]
    reductions = {effect.id: n + 0.5 for n, effect in enumerate(effects)}
    rows = drawn(replace(LIVE, effects=tuple(effects), reduction_db=reductions, message=message))
    for effect in effects:
        row = row_with(effect.id.upper(), rows)
        assert ("bypassed" in row) == effect.bypass
        if reduces_gain(effect):
            assert f"-{reductions[effect.id]} " in row + rows[rows.index(row) + 1]


def test_a_unit_of_one_row_scrolls_to_the_picked_knob():
    effects = (Pultec(), *LONGEST[:11])
    for name in controls_of(Pultec):
        rows = drawn(replace(LIVE, effects=effects, selection=Selection(0, name)))
        assert f"pultec.{name} " in rows[-2]
        for setting in settings_of(effects[0], name):
            if setting.picked:
                assert re.search(f"{setting.label} +{setting.value}", row_with("PULTEC", rows))


@pytest.mark.parametrize("name", ["x" * 64, "圧縮" * 30])
def test_a_long_name_leaves_room_for_its_bypass(name):
    assert row_with("bypassed", drawn(replace(LIVE, effects=(Fairchild(id=name, bypass=True),))))


@pytest.mark.parametrize("size", [(80, 24), (30, 12), (200, 24)])
def test_a_longer_chain_scrolls_only_as_far_as_it_must_and_counts_the_rest(size):
    dashboard, before = Dashboard(ASCII), [0]
    for slot in [*range(30), *range(29, -1, -1)]:
        status = replace(LIVE, effects=LONGEST[:30], selection=Selection(slot, "mix"))
        screen = "\n".join(text_of(dashboard.frame(status, 0.0, *size)))
        shown = [int(number) for number in re.findall(r"UNIT (\d\d)", screen)]
        hidden = {side: int(count) for count, side in re.findall(r"(\d+) (above|below)", screen)}
        assert slot in shown
        assert shown == list(range(hidden.get("above", 0), 30 - hidden.get("below", 0)))
        assert shown == before or slot not in before or before == [0]
        before = shown


@pytest.mark.parametrize("size", [(80, 24), (120, 40), (200, 60)])
def test_no_preset_moves_the_meters_the_rack_or_the_footer(factory, size):
    def places(status):
        rows = drawn(status, *size)
        marks = "  IN ", "  dBFS", "  OUT ", "  LUFS", "▌", "  ? for help"
        return tuple([row.startswith(mark) for row in rows].index(True) for mark in marks)

    assert len(set(map(places, factory))) == 1


@pytest.mark.parametrize(
    ("size", "dials"), [((80, 24), False), ((120, 40), True), ((200, 60), True)]
)
def test_the_terminal_decides_whether_a_fairchild_has_dials(factory, size, dials):
    for status in factory:
        if any(effect.id == "fairchild" for effect in status.effects) and len(status.effects) < 6:
            rows = drawn(status, *size)
            title = row_with("FAIRCHILD", rows)
            under = rows[rows.index(title) + 2][title.index("FAIRCHILD") :][:20]
            assert bool(DIAL.search(under)) == dials, status.description


@pytest.mark.parametrize("size", [(120, 40), (200, 60)])
def test_no_preset_leaves_a_band_of_a_large_terminal_empty(factory, size):
    for status in factory:
        rows = drawn(replace(status, inputs=(Level(0, 0),), outputs=(Level(0, 0),)), *size)
        blanks = "".join(" " if row.isspace() else "#" for row in rows)
        assert " " * (size[1] // 8) not in blanks


@pytest.mark.parametrize("theme", [COLOUR, ASCII], ids=["colour", "ascii"])
def test_the_timeline_keeps_a_peak_of_one_frame_at_its_time_and_level(theme):
    dashboard = Dashboard(theme)
    for second in range(31):
        level = Level(0.25 if second == 15 else 0.0, 0.0)  # -12 dBFS
        status = replace(LIVE, effects=(), inputs=(level,), outputs=(), seconds=second)
        rows = text_of(dashboard.frame(status, second, 120, 30))
    graph = rows[rows.index(row_with("last 30 s", rows)) + 1 : -2]
    top = next(row for row in graph if re.search("[▁-█_=#]", row))
    assert top.startswith("  -12 ")
    lit = [match.start() for match in re.finditer("[█#]", graph[-1])]
    assert lit
    assert all(abs(column - 32) <= 2 for column in lit)  # half-way across the input's half
