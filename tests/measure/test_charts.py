"""What the charts' scales hold, and what is drawn behind and between the curves."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from analogfx._measure.canvas import Pens, draw_chart
from analogfx._measure.charts import Axis, Chart, _response
from analogfx._measure.response import Response
from tests.support.signals import to_db

FREQS_HZ = np.geomspace(20, 20_000, 121)
HIGHPASS_DB = -10 * np.log10(1 + (100 / FREQS_HZ) ** 4)
BELL_DB = 2 * np.exp(-(np.log2(FREQS_HZ / 1000) ** 2))
ENDS = np.array([-60.0, 0])


def scale_of(gain_db):
    y = _response([SimpleNamespace(response=Response(FREQS_HZ, gain_db))]).y
    return y.low, y.high


def drawn(levels_db, pens, unity_slope=0):
    curves = [(ENDS, np.full(2, level_db)) for level_db in levels_db]
    chart = Chart("", Axis("", *ENDS), Axis("", -60, 0), curves, unity_slope=unity_slope)
    return [line.plain for line in draw_chart(chart, "", 45, 15, pens)][1:-1]


@pytest.mark.parametrize("skirt_db", [HIGHPASS_DB, HIGHPASS_DB[::-1]], ids=["low", "high"])
def test_a_steep_filter_leaves_a_bell_of_2_db_a_quarter_of_the_scale(skirt_db):
    low_db, high_db = scale_of(skirt_db + BELL_DB)
    assert -6 <= low_db <= -3
    assert high_db == 2


def test_a_deep_shelf_is_shown_whole():
    shelf_db = to_db(np.abs((1j * FREQS_HZ + 30) / (1j * FREQS_HZ + 300)))
    assert scale_of(shelf_db)[0] <= shelf_db.min()


def test_the_scale_takes_in_unity_unless_that_would_flatten_the_curve():
    assert scale_of(BELL_DB + 4) == (0, 6)
    assert scale_of(BELL_DB + 40) == (40, 42)


@pytest.mark.parametrize(("colourful", "unity", "crossing"), [(True, "━", "┼"), (False, "-", "+")])
def test_the_grid_follows_the_labels_and_unity_is_ruled_at_0_db(colourful, unity, crossing):
    rows = drawn([-35], Pens(unicode=True, colourful=colourful, curves=1))
    assert [row[:5] for row in rows if unity * 40 in row] == ["   0┤"]
    crossed = [row for row in rows if crossing in row]
    assert len(crossed) >= 3
    assert all("┤" in row for row in crossed)


def test_unity_rises_from_corner_to_corner_of_a_static_curve():
    rows = drawn([-100], Pens(unicode=False, colourful=False, curves=1), unity_slope=1)
    columns = [row.index(".") for row in rows]
    assert columns == sorted(set(columns), reverse=True)
    assert columns[0] > 40
    assert columns[-1] == 5


@pytest.mark.parametrize(("levels_db", "dots"), [([-29.5, -30.5], 4), ([-28.2, -31.8], 2)])
def test_curves_that_touch_are_unbroken_and_others_never_take_a_wrong_colour(levels_db, dots):
    rows = drawn(levels_db, Pens(unicode=True, colourful=True, curves=2))
    [shared] = [row[5:] for row in rows if re.search("[⠁-⣿]", row)]
    assert [(ord(cell) - ord("⠀")).bit_count() for cell in shared] == [dots] * 40
